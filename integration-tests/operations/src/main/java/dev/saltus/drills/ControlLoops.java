package dev.saltus.drills;

import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.mpc.Controller;
import dev.saltus.sdk.mpc.Sample;
import dev.saltus.sdk.mpc.Step;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** MPC loops on plants that are kicked at every sample. Each input is checked against the best. */
final class ControlLoops {
  private static final int HORIZON = 10;
  private static final double SECONDS_A_SAMPLE = 0.25;
  private static final double KICK = 0.05;

  private final Tally steps = new Tally();
  private final Crowd loops;

  ControlLoops(SaltusClient client, int count, long seed) {
    loops =
        new Crowd(
            count,
            steps,
            (number, goOn) -> loop(client, new SplittableRandom(seed + number), goOn));
  }

  long steps() {
    return steps.count();
  }

  boolean hasFailed() {
    return steps.hasFailures();
  }

  Tally stop() throws InterruptedException {
    loops.stop();
    return steps;
  }

  private void loop(SaltusClient client, SplittableRandom random, BooleanSupplier goOn) {
    Regulator plant = Regulator.random(random, HORIZON);
    Controller controller = Controller.of(plant.problem()).warmUp(Duration.ZERO).open(client);
    Clock clock = new Clock();
    double due = random.nextDouble(SECONDS_A_SAMPLE);
    double y = plant.start();
    for (int sample = 0; goOn.getAsBoolean(); sample++) {
      clock.sleepUntil(due);
      Step step = controller.step(Sample.at(sample * Regulator.PERIOD).state("y", y));
      if (step.isFallback() || step.coldStart().isPresent()) {
        throw new IllegalStateException("sample " + sample + ": " + step);
      }
      plant.check(y, step.input("u"));
      steps.add(step.latency().toNanos() / 1e6);
      y = plant.advance(y, step.input("u")) + random.nextDouble(-KICK, KICK);
      due = Math.max(due + SECONDS_A_SAMPLE, clock.seconds());
    }
  }
}
