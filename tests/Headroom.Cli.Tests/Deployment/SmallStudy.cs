namespace Headroom.Cli.Tests.Deployment;

internal static class SmallStudy
{
    public const string Text = "network: ieee33\nobjectives: [loss_kw]\nsearch: {population: 8, generations: 2}\n";
}
