using Headroom.Testing;

namespace Headroom.Report.Tests.Browsers;

/// <summary>A small study in which every name that a user chooses is markup or a formula.</summary>
internal static class AwkwardStudy
{
    public const string Name = "</script><script>alert(1)</script>";
    public const string Bus = "<img/src=x/onerror=alert(2)>";
    public const string Formula = "=1+1";

    /// <returns>The study's path. Its network is in the folder grid/net, and its scenarios are in data/levels.csv.</returns>
    public static string Write(Scratch scratch, string more = "")
    {
        scratch.Write("grid/net/buses.csv", $"""
            bus,kv,p_kw,q_kvar,source_pu
            s,10,0,0,1
            {Formula},10,300,100,
            {Bus},10,400,100,
            <script>,10,200,50,
            """);
        scratch.Write("grid/net/branches.csv", $"""
            branch,from,to,r_ohm,x_ohm,state,max_a
            {Formula},s,{Formula},1,1,closed,150
            <script>,{Formula},{Bus},2,1,closed,150
            @c,{Bus},<script>,2,1,closed,150
            <b>tie,s,<script>,1,1,open,150
            """);
        scratch.Write("data/levels.csv", "weight,load,pv\n3,1,0.2\n1,0.4,1\n");
        return scratch.Write("study.yaml", $$"""
            name: "{{Name}}"
            network: grid/net
            scenarios: {table: data/levels.csv}
            limits: {voltage_pu: [0.95, 1.05]}
            generators:
              - {name: "{{Formula}}", profile: pv, buses: ["{{Bus}}"], min_units: 1, max_units: 1, min_kw: 500, max_kw: 4000, step_kw: 500}
            objectives: [hosting_kw, annual_cost]
            search: {population: 12, generations: 4}
            {{more}}
            """);
    }
}
