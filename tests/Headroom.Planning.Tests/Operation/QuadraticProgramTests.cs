using Headroom.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Headroom.Planning.Tests.Operation;

public sealed class QuadraticProgramTests
{
    /// <summary>In a convex program these conditions prove the optimum.</summary>
    [Fact]
    public void Solve_RandomPrograms_MeetsTheKarushKuhnTuckerConditions()
    {
        QuadraticProgram program = new();
        int binding = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            Random random = new(seed);
            Normal normal = new(random);
            int size = random.Next(1, 8), count = 2 * size, rowCount = random.Next(1, 40);
            Matrix<double> block = Matrix<double>.Build.Random(size, size, normal);
            Matrix<double> hessian =
                block.TransposeThisAndMultiply(block).DiagonalStack(block.TransposeAndMultiply(block))
                + Matrix<double>.Build.DenseIdentity(count);
            Vector<double> slopes = 10 * Vector<double>.Build.Random(count, normal);
            Matrix<double> rows = Matrix<double>.Build.Dense(
                rowCount, count, (_, _) => random.Next(3) == 0 ? normal.Sample() : 0);
            Vector<double> bounds =
                (rows * Vector<double>.Build.Random(count, normal)) + Vector<double>.Build.Dense(rowCount, _ => random.Next(2));

            program.Reset(count + random.Next(3));
            for (int i = 0; i < count; i++)
            {
                program.Slope(program.AddVariable()) = slopes[i];
                for (int j = 0; j <= i; j++)
                    program.AddCurvature(i, j, hessian[i, j]);
            }
            program.Start();
            for (int row = 0; row < rowCount; row++)
            {
                program.AddRow([.. rows.Row(row).Select((factor, variable) => new Term(variable, factor))], bounds[row], 1e-10);
                if (row == rowCount / 2 || row == rowCount - 1)
                    program.Solve();
            }

            Vector<double> x = Vector<double>.Build.Dense(count, variable => program[variable]);
            Vector<double> multipliers = Vector<double>.Build.Dense(rowCount, program.Multiplier), spare = bounds - (rows * x);
            Assert.InRange(spare.Minimum(), -1e-7, double.MaxValue);
            Assert.InRange(multipliers.Minimum(), 0, double.MaxValue);
            Assert.Equal(0, multipliers * spare, 1e-5);
            Assert.Equal(0, ((hessian * x) + slopes + rows.TransposeThisAndMultiply(multipliers)).L2Norm(), 1e-6);
            binding += multipliers.Count(multiplier => multiplier > 0);
        }
        Assert.InRange(binding, 500, int.MaxValue);
    }
}
