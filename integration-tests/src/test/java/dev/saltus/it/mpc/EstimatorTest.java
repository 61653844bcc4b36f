package dev.saltus.it.mpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.sdk.InvalidProblemException;
import dev.saltus.sdk.Model;
import dev.saltus.sdk.State;
import dev.saltus.sdk.mpc.Estimate;
import dev.saltus.sdk.mpc.Estimator;
import dev.saltus.testing.TestServer;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class EstimatorTest {
  @AutoClose static final TestServer server = TestServer.start();

  private static List<Estimator.Builder> allMethods(Model model) {
    return List.of(
        Estimator.extended(model), Estimator.unscented(model), Estimator.movingHorizon(model, 4));
  }

  @Test
  void eachMethodIsTheKalmanFilterOnALinearPlant() {
    for (double unit : new double[] {1, 1e-9}) {
      Model drifting = Model.named("drifting").parameter("d", 0).input("u").state("x", 0, "u + d");
      for (Estimator.Builder method : allMethods(drifting)) {
        Estimator filter =
            method
                .measures("x", 0.3 * unit)
                .processNoise("x", 0.2 * unit)
                .initialUncertainty("x", unit)
                .unknown("d")
                .initialUncertainty("d", 2 * unit)
                .open(server.client());
        compareWithTextbook(filter, unit);
      }
    }
  }

  private static void compareWithTextbook(Estimator filter, double unit) {
    Random random = new Random(5);
    double x = 0;
    double d = 0;
    double pxx = 1;
    double pxd = 0;
    double pdd = 4;
    for (int k = 0; k < 12; k++) {
      double step = k == 0 ? 0 : 0.5;
      double u = random.nextGaussian();
      double y = k % 5 == 3 ? Double.NaN : k + random.nextGaussian();
      x += step * (u + d);
      pxx += 2 * step * pxd + step * step * pdd + 0.04 * step;
      pxd += step * pdd;
      if (!Double.isNaN(y)) {
        double s = pxx + 0.09;
        d += pxd / s * (y - x);
        x += pxx / s * (y - x);
        pdd -= pxd * pxd / s;
        pxd -= pxx * pxd / s;
        pxx -= pxx * pxx / s;
      }
      Estimate estimate = filter.update(0.5 * k, Map.of("x", y * unit), Map.of("u", u * unit));
      assertThat(estimate.warnings()).noneMatch(warning -> warning.contains("filter"));
      assertThat(estimate.missing()).hasSize(Double.isNaN(y) ? 1 : 0);
      assertThat(estimate.value("x") / unit).isCloseTo(x, within(1e-6));
      assertThat(estimate.value("d") / unit).isCloseTo(d, within(1e-6));
      assertThat(estimate.standardDeviation("d") / unit).isCloseTo(Math.sqrt(pdd), within(1e-6));
      assertThat(estimate.toProto().getCovariance().getRows(0).getValues(1) / (unit * unit))
          .isCloseTo(pxd, within(1e-6));
    }
  }

  /** With a + b measured as -2 and a held at 0, the best b is -1; clipping would leave -2/3. */
  @Test
  void theMovingHorizonSolvesWithinBoundsWhereAFilterOnlyClips() {
    Model pair =
        Model.named("pair")
            .state(State.named("a").initial(0).derivative("0").min(0))
            .state("b", 0, "0")
            .definition("total", "a + b");
    Estimate estimate =
        Estimator.movingHorizon(pair, 3)
            .measures("total", 1)
            .initialUncertainty("a", 1)
            .initialUncertainty("b", 1)
            .open(server.client())
            .update(0, Map.of("total", -2.0), Map.of());
    assertThat(estimate.value("a")).isCloseTo(0, within(1e-8));
    assertThat(estimate.value("b")).isCloseTo(-1, within(1e-6));
  }

  @Test
  void goesOnAfterBadReadings() {
    Model tank = Model.named("tank").input("u").state("h", 1, "u - sqrt(h)");
    for (Estimator.Builder method : allMethods(tank)) {
      Estimator filter = method.measures("h", 0.01).processNoise("h", 0.1).open(server.client());
      Map<String, Double> flow = Map.of("u", 1.0);
      assertThat(filter.update(0, Map.of("h", 1.0), Map.of()).isUsable()).isTrue();
      assertThat(filter.update(-1, Map.of("h", 1.0), flow).failure().orElseThrow())
          .contains("before");
      assertThat(filter.update(1, Map.of("h", 1.0), Map.of()).failure().orElseThrow())
          .contains("inputs.u");
      assertThat(filter.update(1, Map.of("h", -50.0), flow).warnings())
          .anyMatch(w -> w.contains("standard deviations"));
      assertThat(filter.update(2, Map.of("h", 1.0), flow).isUsable()).isFalse();
      filter.update(3, Map.of("h", 1.0), flow);
      Estimate recovered = filter.update(4, Map.of("h", 1.0), flow);
      assertThat(recovered.isUsable()).isTrue();
      assertThat(recovered.value("h")).isCloseTo(1, within(1e-3));
    }
  }

  @Test
  void namesAllFaultsAtOnce() {
    Estimator.Builder wrong =
        Estimator.extended(Model.named("m").parameter("k", 1).state("x", 0, "k"))
            .measures("y", 0)
            .unknown("k");
    assertThatThrownBy(() -> wrong.open(server.client()))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContainingAll("measurement_noise.y", "above 0", "unknowns[0]");
  }

  /**
   * With equal variances and no drift, the estimate is the mean of the prior and the readings
   * taken.
   */
  @Test
  void leavesOutOutliersUntilTheyPersist() {
    Model still = Model.named("still").state("x", 0, "0");
    for (Estimator.Builder method :
        List.of(
            Estimator.extended(still),
            Estimator.unscented(still),
            Estimator.movingHorizon(still, 3))) {
      Estimator filter =
          method
              .measures("x", 1)
              .initialUncertainty("x", 1)
              .rejectOutliers(4, 2)
              .open(server.client());
      double[] readings = {2, 50, 1, 50, 50, 50, 50};
      double[] means = {1, 1, 1, 1, 1, 53 / 4.0, 103 / 5.0};
      for (int t = 0; t < readings.length; t++) {
        Estimate estimate = filter.update(t, Map.of("x", readings[t]), Map.of());
        assertThat(estimate.value("x")).isCloseTo(means[t], within(1e-6));
        assertThat(estimate.outliers()).hasSize(readings[t] == 50 && t < 5 ? 1 : 0);
        assertThat(estimate.missing()).isEmpty();
      }
    }
  }
}
