using Headroom.Grid.Networks;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Core.Routing;
using Microsoft.Msagl.Layout.Layered;

namespace Headroom.Report.Diagrams;

/// <summary>
/// Places the buses of a network that has no coordinates. The tree of each source gets MSAGL's layered layout, running left to
/// right from the source, and the trees are then packed into the shape of a page.
/// </summary>
internal static class TidyLayout
{
    private const double Pitch = 10;
    private const double PageAspect = 1.6;

    public static (double X, double Y)[] Place(Network network)
    {
        ILookup<int, int> neighbours = network.Branches.Where(branch => branch.Closed)
            .SelectMany(branch => new[] { (branch.From, branch.To), (From: branch.To, To: branch.From) })
            .ToLookup(pair => pair.From, pair => pair.To);
        var nodes = new Node?[network.Buses.Count];
        List<RectangleToPack<GeometryGraph>> trees = [];
        foreach (int root in network.Sources.Select(source => source.Bus).Concat(Enumerable.Range(0, nodes.Length)))
        {
            if (nodes[root] is null)
                trees.Add(Arrange(Grow(root, neighbours, nodes)));
        }

        // MSAGL's layers run down from the root, so the page is packed on its side and turned at the end.
        new OptimalRectanglePacking<GeometryGraph>(trees, 1 / PageAspect).Run();
        foreach (RectangleToPack<GeometryGraph> tree in trees)
        {
            Point shift = tree.Rectangle.Center - Bounds(tree.Data).Center;
            foreach (Node node in tree.Data.Nodes)
                node.Center += shift;
        }
        return [.. nodes.Select(node => (-node!.Center.Y, node.Center.X))];
    }

    private static GeometryGraph Grow(int root, ILookup<int, int> neighbours, Node?[] nodes)
    {
        GeometryGraph tree = new();
        Queue<int> reached = new();
        Reach(root);
        while (reached.TryDequeue(out int bus))
        {
            foreach (int child in neighbours[bus].Where(child => nodes[child] is null))
                tree.Edges.Add(new Edge(nodes[bus], Reach(child)));
        }
        return tree;

        Node Reach(int bus)
        {
            Node node = nodes[bus] = new Node(CurveFactory.CreateRectangle(Pitch / 2, Pitch / 2, default));
            tree.Nodes.Add(node);
            reached.Enqueue(bus);
            return node;
        }
    }

    private static RectangleToPack<GeometryGraph> Arrange(GeometryGraph tree)
    {
        SugiyamaLayoutSettings settings = new() { NodeSeparation = Pitch / 2, LayerSeparation = Pitch / 2 };
        settings.EdgeRoutingSettings.EdgeRoutingMode = EdgeRoutingMode.None;
        new LayeredLayout(tree, settings).Run();
        return new RectangleToPack<GeometryGraph>(Bounds(tree), tree);
    }

    private static Rectangle Bounds(GeometryGraph tree)
    {
        Rectangle bounds = new(tree.Nodes.Select(node => node.Center));
        bounds.Pad(Pitch);
        return bounds;
    }
}
