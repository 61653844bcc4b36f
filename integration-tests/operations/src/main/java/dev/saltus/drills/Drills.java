package dev.saltus.drills;

import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs one drill, prints its figures, and exits with 1 if a requirement does not hold. */
@Command(name = "drill", mixinStandardHelpOptions = true)
public final class Drills implements Callable<Integer> {
  private static final Map<String, Drill> BY_NAME =
      new TreeMap<>(
          Map.of(
              "soak",
              new Soak(),
              "restart",
              new RollingRestart(),
              "models",
              new ManyModels(),
              "overload",
              new Overload(),
              "extremes",
              new ExtremeRequests(),
              "cancel",
              new Cancellation()));

  @Parameters(description = "soak, overload, restart, models, extremes or cancel")
  String name = "";

  @Option(
      names = "--short",
      description = "The version that CI runs: seconds, and no limits on time.")
  boolean brief;

  @Option(names = "--seed")
  long seed = 1;

  @Option(
      names = "--only",
      description = "For extremes and cancel: a pattern that picks requests by name.")
  String only = "";

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Drills()).execute(arguments));
  }

  @Override
  public Integer call() throws InterruptedException {
    Drill drill = BY_NAME.get(name);
    if (drill == null) {
      System.err.println("the drills are " + BY_NAME.keySet());
      return 2;
    }
    Report report = new Report();
    drill.run(new Drill.Plan(brief, seed, only), report);
    System.out.println(name + ": " + report.tally());
    return report.passed() ? 0 : 1;
  }
}
