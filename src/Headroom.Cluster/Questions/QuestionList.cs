using Headroom.Cluster.Submissions;
using Headroom.Cluster.Wire;

namespace Headroom.Cluster.Questions;

/// <summary>The one list of questions.</summary>
internal static class QuestionList
{
    /// <exception cref="InvalidDataException">A later release has taken the submission.</exception>
    public static IQuestion Of(Submission submission) => submission.Inputs.Question switch
    {
        Question.Plans => new PlansQuestion(submission),
        Question.Capacity => new CapacityQuestion(submission),
        Question.Connect => new ConnectQuestion(submission),
        _ => throw new InvalidDataException("The study asks a question of a later release. Upgrade this node, and retry it."),
    };
}
