package dev.saltus.cli.report;

import dev.saltus.cli.plot.Figure;
import dev.saltus.cli.text.Page;
import dev.saltus.cli.text.Sheet;
import dev.saltus.cli.text.Text;
import dev.saltus.v1.ExactCheck;
import dev.saltus.v1.Multiplier;
import dev.saltus.v1.OptimizationReport;
import dev.saltus.v1.PhaseTimes;
import dev.saltus.v1.Result;
import dev.saltus.v1.ScenarioPlan;
import dev.saltus.v1.SearchProgress;
import dev.saltus.v1.SearchReport;
import dev.saltus.v1.Violation;
import java.util.Comparator;
import java.util.List;

/** An optimisation: the policy, what it does to the plant, and how well it holds. */
final class PolicyReport implements Report {
  private final Run run;
  private final Result result;

  PolicyReport(Run run) {
    this.run = run;
    this.result = run.result();
  }

  @Override
  public void print(Page page) {
    new Sections(run, page)
        .controls(result.getScenariosCount() > 1 ? "Policy in scenario 1" : "Policy")
        .parameters()
        .events()
        .modes()
        .finalState();
    if (!result.hasOptimization()) {
      return;
    }
    OptimizationReport report = result.getOptimization();
    printScenarios(page);
    printPhases(page, report);
    printConstraints(page, report);
    printOptima(page, report.getSearch());
    Page.Table facts = page.table("Solution");
    if (result.hasObjective()) {
      facts.row("objective", Text.number(result.getObjective(), 10));
    }
    facts.row("iterations", report.getIterations());
    facts.row("feasible", report.getFeasible() ? "yes" : "no");
    facts.row(
        "worst violation",
        report.hasWorstViolation() ? describe(report.getWorstViolation()) : "none");
    if (report.getEvidence().hasDescent()) {
      facts.row(
          "descent left",
          "at most " + Text.magnitude(report.getEvidence().getDescent()) + " of the objective");
    }
    if (report.hasExactModel()) {
      facts.row("on the exact model", describe(report.getExactModel()));
    }
    if (report.hasSearch()) {
      addSearch(facts, report.getSearch());
    }
    facts.printAll();
  }

  private void printScenarios(Page page) {
    Page.Table table = page.table("Scenarios", "", "outcomes", "weight", "objective", "breaks");
    int number = 0;
    for (ScenarioPlan scenario : result.getScenariosList()) {
      table.row(
          ++number,
          scenario.getName(),
          scenario.getWeight(),
          scenario.hasObjective() ? scenario.getObjective() : "",
          scenario.getViolationsCount() == 0 ? "" : describe(scenario.getViolations(0)));
    }
    table.print();
  }

  private static void printPhases(Page page, OptimizationReport report) {
    Page.Table table = page.table("Phases", "phase", "from", "to", "duration");
    for (PhaseTimes phase : report.getPhasesList()) {
      table.row(
          phase.getName(),
          phase.getStartTime(),
          phase.getEndTime(),
          phase.getEndTime() - phase.getStartTime());
    }
    table.print();
  }

  private static void printOptima(Page page, SearchReport search) {
    Page.Table table = page.table("Local optima", "objective", "starts");
    search
        .getOptimaList()
        .forEach(optimum -> table.row(optimum.getObjective(), optimum.getStarts()));
    table.print();
  }

  private static void addSearch(Page.Table facts, SearchReport search) {
    SearchProgress end = search.getProgress();
    facts.row("proven optimal", search.getProvenOptimal() ? "yes" : "no");
    if (search.hasRelaxedObjective()) {
      facts.row("relaxed objective", search.getRelaxedObjective());
    }
    if (end.hasBound()) {
      facts.row(end.getBoundProven() ? "bound" : "estimated bound", end.getBound());
    }
    if (end.hasGap()) {
      facts.row("gap", Text.percent(end.getGap()));
    }
    if (end.getNodes() > 0) {
      facts.row("nodes", end.getNodes());
    }
    if (search.getFailedStarts() > 0) {
      facts.row("failed starts", search.getFailedStarts());
    }
  }

  private static String describe(ExactCheck exact) {
    if (!exact.hasObjective()) {
      return "the policy cannot be simulated";
    }
    return "objective "
        + Text.number(exact.getObjective(), 10)
        + exact.getViolationsList().stream()
            .max(Comparator.comparingDouble(Violation::getScaled))
            .map(worst -> ", violation " + describe(worst))
            .orElse(", no violation");
  }

  private static void printConstraints(Page page, OptimizationReport report) {
    Page.Table binding = page.table("Binding constraints", "constraint", "multiplier", "when");
    for (Multiplier multiplier : report.getMultipliersList()) {
      binding.row(
          multiplier.getConstraint(), multiplier.getTotal(), span(multiplier.getTimesList()));
    }
    binding.print();
    Page.Table broken = page.table("Broken constraints", "constraint", "by", "worst at t");
    for (Violation violation : report.getViolationsList()) {
      broken.row(violation.getConstraint(), violation.getAmount(), violation.getTime());
    }
    broken.print();
  }

  private static String span(List<Double> times) {
    if (times.isEmpty()) {
      return "";
    }
    String first = "t = " + Text.number(times.get(0), 5);
    return times.size() == 1
        ? first
        : times.size()
            + " times from "
            + first
            + " to "
            + Text.number(times.get(times.size() - 1), 5);
  }

  private static String describe(Violation violation) {
    return Text.number(violation.getAmount(), 3)
        + " in "
        + violation.getConstraint()
        + ", at t = "
        + Text.number(violation.getTime());
  }

  @Override
  public Figure figure(PlotChoices choices) {
    return Convergence.addedTo(
        new TimePanels(run, choices).all(), new PhasePlane(choices).panels(run), run, choices);
  }

  @Override
  public Sheet sheet() {
    if (result.getScenariosCount() > 0) {
      return Sheet.stacked(
          "scenario",
          result.getScenariosList().stream()
              .map(own -> Sheets.of(own.getTrajectory(), own.getControls()))
              .toList());
    }
    return Sheets.of(result.getTrajectory(), result.getControls());
  }
}
