using System.Globalization;

namespace Headroom.Formats.Networks.Matpower;

/// <summary>Evaluates, as it reads, the MATLAB expressions that case files use: arithmetic on numbers and matrices.</summary>
internal sealed class MatlabExpression(MatlabText text, IReadOnlyDictionary<string, Matrix> variables)
{
    private const int MaxNesting = 64;

    private readonly MatlabFunctions functions = new(text);
    private int nesting;

    /// <summary>Whether white space parts elements, as it does directly between brackets.</summary>
    private bool inBrackets;

    /// <summary>What 'end' stands for in a subscript.</summary>
    private int? last;

    public Matrix Evaluate()
    {
        Matrix first = Sum();
        if (!text.Take(':'))
            return first;
        Matrix second = Sum();
        return text.Take(':') ? functions.Range(first, second, Sum()) : functions.Range(first, Matrix.Scalar(1), second);
    }

    /// <summary>Reads "rows, columns)" into indices from 0. A column takes a single subscript too.</summary>
    public (int[] Rows, int[] Columns) Subscripts(Matrix of)
    {
        int[] first = Subscript(of.Rows);
        int[]? second = text.Take(',') ? Subscript(of.Columns) : null;
        text.Expect(')');
        return second is not null ? (first, second)
            : of.Columns == 1 ? (first, [0])
            : throw text.NotUnderstood("a matrix needs a row and a column");
    }

    private int[] Subscript(int size)
    {
        int? outer = last;
        last = size;
        Matrix indices = text.Take(':')
            ? functions.Range(Matrix.Scalar(1), Matrix.Scalar(1), Matrix.Scalar(size))
            : Nested(brackets: false, Evaluate);
        last = outer;
        return [.. functions.Copy(indices).Cells.Select(index =>
            double.IsInteger(index) && index is >= 1 and <= int.MaxValue - 1
                ? (int)index - 1
                : throw text.NotUnderstood($"{index} is no index"))];
    }

    private Matrix Sum()
    {
        Matrix value = Product();
        // Between brackets, "1 -2" is two elements, and "1 - 2" one.
        while (text.Peek() is '+' or '-' && !(inBrackets && text.AfterSpace && !char.IsWhiteSpace(text.Ahead(1))))
        {
            char sign = text.Peek();
            text.Advance();
            value = functions.Combine(sign, elementwise: true, value, Product());
        }
        return value;
    }

    private Matrix Product()
    {
        Matrix value = Signed(Power);
        while (Operator("*/") is (char symbol, bool elementwise))
            value = functions.Combine(symbol, elementwise, value, Signed(Power));
        return value;
    }

    private Matrix Signed(Func<Matrix> operand)
    {
        bool negative = false;
        for (; text.Peek() is '+' or '-'; text.Advance())
            negative ^= text.Peek() == '-';
        return negative ? functions.Map(operand(), value => -value) : operand();
    }

    private Matrix Power()
    {
        Matrix value = Primary();
        while (true)
        {
            if (text.Ahead(0) == '\'' && !text.AfterSpace && text.Take('\''))
                value = functions.Transpose(value);
            else if (Operator("^") is (char symbol, bool elementwise))
                value = functions.Combine(symbol, elementwise, value, Signed(Primary));
            else
                return value;
        }
    }

    private (char Symbol, bool Elementwise)? Operator(string symbols)
    {
        bool dotted = text.Peek() == '.';
        char symbol = text.Ahead(dotted ? 1 : 0);
        if (!symbols.Contains(symbol))
            return null;
        text.Take('.');
        text.Advance();
        return (symbol, dotted);
    }

    private Matrix Primary()
    {
        if (text.Peek() is '.' or (>= '0' and <= '9'))
            return Matrix.Scalar(text.Number());
        if (text.Peek() is '\'' or '"')
            return Matrix.OfTexts(text.Quoted());
        if (text.Take('['))
            return functions.Concatenate(Nested(brackets: true, () => Rows(']')));
        if (text.Take('{'))
            return Matrix.OfTexts([.. Nested(brackets: true, () => Rows('}')).Select(row => Entry(row.Elements[0]))]);
        if (!text.Take('('))
            return Named(text.Name());
        Matrix value = Nested(brackets: false, Evaluate);
        text.Expect(')');
        return value;

        static string Entry(Matrix entry) =>
            entry.Texts?.FirstOrDefault() ?? entry.Cells.FirstOrDefault().ToString(CultureInfo.InvariantCulture);
    }

    private Matrix Named(string name)
    {
        bool called = text.Peek() == '(' && !(inBrackets && text.AfterSpace) && text.Take('(');
        if (variables.TryGetValue(name, out Matrix? variable))
            return called ? functions.Select(variable, Subscripts(variable)) : variable;
        if (name == "end" && last is { } size && !called)
            return Matrix.Scalar(size);
        if (!MatlabFunctions.Knows(name))
            throw text.NotUnderstood($"'{name}' is not a variable, or a function that Headroom knows");
        List<Matrix> arguments = [];
        while (called && !text.Take(')'))
        {
            if (arguments.Count > 0)
                text.Expect(',');
            arguments.Add(Nested(brackets: false, Evaluate));
        }
        return functions.Call(name, arguments);
    }

    private List<(int Line, List<Matrix> Elements)> Rows(char closing)
    {
        List<(int Line, List<Matrix> Elements)> rows = [];
        bool inRow = false;
        while (!text.Take(closing))
        {
            if (text.Take(';') || text.Take('\n'))
            {
                inRow = false;
                continue;
            }
            if (!inRow)
                rows.Add((text.Line, []));
            inRow = true;
            rows[^1].Elements.Add(Evaluate());
            text.Take(',');
        }
        return rows;
    }

    private T Nested<T>(bool brackets, Func<T> read)
    {
        if (++nesting > MaxNesting)
            throw text.NotUnderstood($"it is nested more than {MaxNesting} deep");
        (bool outer, inBrackets) = (inBrackets, brackets);
        T value = read();
        (inBrackets, nesting) = (outer, nesting - 1);
        return value;
    }
}
