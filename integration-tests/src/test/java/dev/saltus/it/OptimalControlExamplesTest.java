package dev.saltus.it;

import static dev.saltus.it.harness.Command.saltus;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.it.harness.Checkout;
import dev.saltus.testing.TestServer;
import dev.saltus.v1.PenaltyRound;
import dev.saltus.v1.Result;
import dev.saltus.v1.Termination.Reason;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The robustness suite and the papers' methods. docs/optimizer.md says where the values are from.
 */
class OptimalControlExamplesTest {
  @AutoClose static final TestServer server = TestServer.start();

  private static Result solve(String name) {
    return solve(Checkout.example(name + ".yaml"));
  }

  private static Result solve(Path file) {
    Result result =
        saltus("run", file, "--json", "--server", server.address()).expect(0).result().toProto();
    assertThat(result.getTermination().getReason())
        .as(result.getTermination().getDetail())
        .isEqualTo(Reason.REASON_CONVERGED);
    return result;
  }

  @ParameterizedTest
  @CsvSource({
    "aly-chan, 5.3e-10",
    "bang-bang, 2",
    "batch-reactor, 0.6107083555",
    "bounce-shot, 34.26389745",
    "brachistochrone, 1.801603122",
    "bryson-denham, 4.00250583",
    "burn-coast-burn, 8.717797887",
    "catalyst-mixing, 0.04805562511",
    "dead-zone, 3.636363636",
    "fuller, 0.2684150416",
    "gear-change, 6.5",
    "goddard, 1.012836863",
    "hang-glider, 1247.870702",
    "hanging-chain, 5.068505564",
    "jacobson-lele, 0.1702743059",
    "least-fuel, 2",
    "micro-mega, 4.00250583",
    "moon-lander, 8.246211251",
    "orbit-raising, 1.525209806",
    "particle-steering, 0.5545770239",
    "peak-tariff, -2.5",
    "rayleigh, 44.94137299",
    "robbins, 19.67423888",
    "robot-arm, 9.143368766",
    "rotating-pwa, 2.838158345",
    "round-an-obstacle, 4.512382909",
    "sideways-parking, 11.17493106",
    "stuck-block, 4",
    "turbo-car, 11.8",
    "unstable-linear, 20.46896841",
    "unstable-scalar, 0.006786984329",
  })
  void reachesTheKnownOptimumWithDefaultOptions(String name, double optimum) {
    assertThat(solve("optimal-control/" + name).getObjective())
        .isCloseTo(optimum, within(5e-6 * Math.abs(optimum) + 1e-9));
  }

  /** The best plans that other tools have found, replayed on the exact model. */
  @ParameterizedTest
  @CsvSource({"cart-pole, 678.6", "there-and-back, 439.34", "thrown-ball, 9.42", "two-carts, 75"})
  void isNoDearerThanOthersThroughFrictionAndImpacts(String name, double known) {
    Path file = Checkout.ROOT.resolve("benchmarks/problems/contact/" + name + ".yaml");

    assertThat(solve(file).getObjective()).isLessThan(known);
  }

  @Test
  void theCartPoleIsNoWorseThanIpoptsLocalOptimum() {
    assertThat(solve("optimal-control/cart-pole").getObjective()).isLessThan(59.1299);
  }

  @Test
  void theShuttleReachesOneOfItsTwoBestLocalOptima() {
    assertThat(solve("optimal-control/shuttle-reentry").getObjective()).isBetween(34.069, 34.1408);
  }

  @Test
  void wangAndGatzkesRoundsAreThoseOfTheirTable() {
    Result result = solve("air-tanks/startup-wang-gatzke");
    List<PenaltyRound> rounds = result.getOptimization().getPenaltyRoundsList();

    assertThat(rounds).extracting(PenaltyRound::getRho).containsExactly(1.0, 10.0, 100.0, 1000.0);
    assertThat(rounds.get(0).getEpsilon()).isCloseTo(1.2361e-4, within(1e-8));
    assertThat(rounds.get(0).getViolation()).isCloseTo(0.0952, within(2e-4));
    assertThat(rounds.stream().mapToDouble(PenaltyRound::getObjective).toArray())
        .containsExactly(new double[] {40.5672, 40.6116, 40.6122, 40.6120}, within(3e-4));
  }

  @Test
  void hirmajerAndFikarsAdjointsFindTheirCost() {
    assertThat(solve("coupled-tanks/quadratic-adjoint").getObjective())
        .isCloseTo(2.751666, within(2e-6));
  }

  @Test
  void controlsFoundOnAnAffineModelArePricedOnTheTrueOne() {
    Result result = solve("three-tanks/tracking-linear");

    assertThat(result.getObjective()).isCloseTo(1492832.89, within(2.0));
    assertThat(result.getOptimization().getExactModel().getObjective())
        .isCloseTo(1514537, within(30.0));
  }
}
