using System.Data.Common;
using System.Globalization;

namespace Headroom.Cluster.Storage;

/// <summary>Statements on one open connection. The holes of an interpolated statement become parameters, never text.</summary>
internal sealed class Session(DbConnection connection, DbTransaction? transaction, CancellationToken token)
{
    /// <returns>The number of rows changed.</returns>
    public async Task<int> ExecuteAsync(FormattableString sql)
    {
        await using DbCommand command = Prepare(sql);
        return await command.ExecuteNonQueryAsync(token);
    }

    public async Task<List<T>> QueryAsync<T>(FormattableString sql, Func<DbDataReader, T> read)
    {
        await using DbCommand command = Prepare(sql);
        await using DbDataReader reader = await command.ExecuteReaderAsync(token);
        List<T> rows = [];
        while (await reader.ReadAsync(token))
            rows.Add(read(reader));
        return rows;
    }

    /// <summary>For a script of our own, which takes no parameters.</summary>
    public async Task RunAsync(string script)
    {
        await using DbCommand command = Prepare(script);
        await command.ExecuteNonQueryAsync(token);
    }

    private DbCommand Prepare(FormattableString sql)
    {
        object[] names = [.. Enumerable.Range(0, sql.ArgumentCount).Select(hole => $"@p{hole}")];
        DbCommand command = Prepare(string.Format(CultureInfo.InvariantCulture, sql.Format, names));
        for (int hole = 0; hole < names.Length; hole++)
        {
            DbParameter parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ((string)names[hole], sql.GetArgument(hole));
            command.Parameters.Add(parameter);
        }
        return command;
    }

    private DbCommand Prepare(string text)
    {
        DbCommand command = connection.CreateCommand();
        (command.CommandText, command.Transaction) = (text, transaction);
        return command;
    }
}
