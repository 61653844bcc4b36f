package dev.saltus.drills;

import dev.saltus.sdk.Model;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.Simulation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Models that all differ in structure, so that each is compiled, through one small server. */
final class ManyModels implements Drill {
  private static final int CLIENTS = 2;
  private static final int PROCESS_MEGABYTES = 512;

  /** A function of time, and its integral from 0 to 1. */
  private record Term(String expression, double integral) {}

  private static final List<Term> TERMS =
      List.of(
          new Term("t", 0.5),
          new Term("t^2", 1 / 3.0),
          new Term("t^5", 1 / 6.0),
          new Term("sin(t)", 1 - Math.cos(1)),
          new Term("cos(t)", Math.sin(1)),
          new Term("tan(t)", -Math.log(Math.cos(1))),
          new Term("exp(t)", Math.E - 1),
          new Term("sinh(t)", Math.cosh(1) - 1),
          new Term("cosh(t)", Math.sinh(1)),
          new Term("tanh(t)", Math.log(Math.cosh(1))),
          new Term("1/(1 + t)", Math.log(2)),
          new Term("log(1 + t)", 2 * Math.log(2) - 1),
          new Term("sqrt(1 + t)", (Math.sqrt(32) - 2) / 3),
          new Term("abs(t - 0.5)", 0.25),
          new Term("if(t < 0.25, 4, 0)", 1));

  @Override
  public void run(Plan plan, Report report) throws InterruptedException {
    int count = plan.size(10_000, 1_000);
    List<Integer> subsets = new ArrayList<>(IntStream.range(1, 1 << TERMS.size()).boxed().toList());
    Collections.shuffle(subsets, new Random(plan.seed()));
    // The short drill has a small cache, so that it too is full by half way.
    String[] flags =
        plan.brief()
            ? new String[] {plan.warmUp(), "--cache-nodes=5000"}
            : new String[] {plan.warmUp()};
    try (ServerProcess server =
            ServerProcess.serve(0, "-Xmx256m -XX:+UseG1GC", flags).awaitReady();
        SaltusClient client = SaltusClient.connect(server.address())) {
      Tally tally = new Tally();
      double compiledBefore = server.metric("saltus_cache_misses_total");
      simulate(client, subsets.subList(0, count / 2), tally);
      Footprint halfWay = Footprint.of(server);
      simulate(client, subsets.subList(count / 2, count), tally);
      Footprint end = Footprint.of(server);

      report.require(tally.isFlawless() && tally.count() == count, "models: %s", tally);
      double compiled = server.metric("saltus_cache_misses_total") - compiledBefore;
      report.require(compiled >= count, "functions compiled: %.0f", compiled);
      report.require(end.isFlatSince(halfWay, 4), "half way %s; at the end %s", halfWay, end);
      server
          .peakMegabytes()
          .ifPresent(
              peak ->
                  report.require(
                      peak < PROCESS_MEGABYTES, "the process took at most %.0f MB", peak));
      report.requireClean(server);
    }
  }

  private static void simulate(SaltusClient client, List<Integer> subsets, Tally tally)
      throws InterruptedException {
    new Crowd(
            CLIENTS,
            tally,
            (number, goOn) -> {
              for (int i = number; i < subsets.size(); i += CLIENTS) {
                int subset = subsets.get(i);
                tally.time(() -> simulate(client, subset));
              }
            })
        .join();
  }

  private static void simulate(SaltusClient client, int subset) {
    StringJoiner sum = new StringJoiner(" + ", "gain*(", ")");
    double integral = 0;
    for (int i = 0; i < TERMS.size(); i++) {
      if ((subset >> i & 1) == 1) {
        sum.add(TERMS.get(i).expression());
        integral += TERMS.get(i).integral();
      }
    }
    Model model = Model.named("sum").parameter("gain", 1).state("x", 0, sum.toString());
    double x = client.run(model, Simulation.until(1).sensitivities("gain")).trajectory().last("x");
    if (!(Math.abs(x - integral) < 1e-5 * integral)) {
      throw new IllegalStateException(sum + " integrates to " + integral + ", not " + x);
    }
  }
}
