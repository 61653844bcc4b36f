package dev.saltus.engine.pwa.approximation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.linearization.Plants;
import dev.saltus.engine.linearization.RunComparison;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.pwa.PiecewiseAffine;
import dev.saltus.engine.pwa.approximation.ApproximationSpec.Stretch;
import dev.saltus.engine.pwa.approximation.ApproximationSpec.Targets;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.NumericalFailure;
import dev.saltus.engine.run.Termination;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class ApproximatorTest {
  private static final OptionalDouble NONE = OptionalDouble.empty();

  private static Stretch axis(String name, double min, double max, int cells, boolean geometric) {
    return new Stretch(
        name,
        OptionalDouble.of(min),
        OptionalDouble.of(max),
        OptionalInt.of(cells),
        List.of(),
        geometric,
        geometric);
  }

  private static ApproximationSpec spec(
      double endTime, @Nullable Targets targets, Stretch... axes) {
    return new ApproximationSpec(
        List.of(axes),
        Map.of(),
        Map.of(),
        NONE,
        endTime > 0 ? OptionalDouble.of(endTime) : NONE,
        targets);
  }

  private static Approximator task(
      ModelSpec.Builder model, Map<String, String> signals, ApproximationSpec spec) {
    Faults faults = new Faults();
    return new Approximator(
        Plants.plant(model.build(), signals, faults),
        IntegratorSpec.DEFAULT,
        spec,
        Plants.COMPILER,
        faults);
  }

  private static Approximator.Outcome run(ModelSpec.Builder model, ApproximationSpec spec) {
    return task(model, Map.of(), spec).run(Budget.unlimited());
  }

  @Test
  void geometricCellsHaveEqualRatiosOfTimeConstants() {
    var pieces =
        run(Plants.states("h", "1", "-sqrt(h)"), spec(0, null, axis("h", 1, 256, 4, true)))
            .dynamics()
            .pieces();

    assertThat(pieces.stream().map(piece -> piece.guard().ranges().get("h").max()))
        .containsExactly(4.0, 16.0, 64.0, 256.0);
    assertThat(pieces.stream().mapToDouble(piece -> -1 / piece.laws().a(0)[0]).toArray())
        .containsExactly(
            DoubleStream.of(2, 4, 8, 16).map(v -> v * Math.sqrt(2)).toArray(), within(1e-11));
  }

  @Test
  void hasAPieceForEachInputValueModeAndCell() {
    var valve =
        new ModelSpec.Input("valve", "", -Plants.INFINITY, Plants.INFINITY, List.of(0.0, 1.0, 3.0));
    var model = Plants.weir().add(valve).state("y", "1", "-valve*y");

    PiecewiseAffine dynamics = run(model, spec(0, null, axis("h", 0.1, 2, 5, false))).dynamics();

    assertThat(dynamics.inputs()).containsExactly("q");
    assertThat(dynamics.pieces())
        .hasSize(2 * 3 * 5)
        .allSatisfy(
            piece ->
                assertThat(-piece.laws().a(1)[1])
                    .isCloseTo(piece.guard().when().get("valve"), within(0.0)));
  }

  @Test
  void measuresErrorsAsAClosedFormDoes() {
    // x = 1/(1 + t), and the tangent at 1 gives (1 + exp(-2 t))/2.
    RunComparison.StateError error =
        run(Plants.states("x", "1", "-x^2"), spec(3, null)).comparison().errors().get(0);

    double meanSquare =
        IntStream.range(0, 30_000)
            .mapToDouble(k -> (k + 0.5) * 1e-4)
            .map(t -> Math.pow((1 + Math.exp(-2 * t)) / 2 - 1 / (1 + t), 2))
            .average()
            .orElseThrow();
    assertThat(error.peak()).isCloseTo((1 + Math.exp(-6)) / 2 - 0.25, within(1e-8));
    assertThat(error.peakTime()).isEqualTo(3);
    assertThat(error.rms()).isCloseTo(Math.sqrt(meanSquare), within(1e-7));
  }

  @Property(tries = 12, seed = "1")
  void aRelayComesOutExactlyOnAnyGridSlidingIncluded(
      @ForAll @IntRange(min = 1, max = 60) int across,
      @ForAll @IntRange(min = 1, max = 60) int up) {
    assertExactRelay(across, up);
  }

  @Test
  void aRelayComesOutExactlyThroughCornersAndBisectedAxes() {
    assertExactRelay(24, 16);
    assertExactRelay(6, 50);
  }

  private static void assertExactRelay(int across, int up) {
    var relay = Plants.states("x", "2", "y", "y", "0", "-sign(x + y)");

    var outcome =
        run(relay, spec(8, null, axis("x", -3, 3, across, false), axis("y", -4, 4, up, false)));

    assertThat(outcome.termination().usable()).as(outcome.termination().detail()).isTrue();
    assertThat(outcome.comparison().errors())
        .allSatisfy(error -> assertThat(error.peak()).isLessThan(1e-7));
  }

  @Test
  void warnsOfASwitchThatTheCellsCannotFollow() {
    var outcome =
        run(Plants.states("x", "1", "if(x^2 > 2, 1, 2)"), spec(0, null, axis("x", 0, 2, 2, false)));

    assertThat(outcome.warnings()).singleElement().asString().contains("x^2 == 2");
  }

  @Test
  void refinesTheRatesToTheFewestHalvings() {
    // The tangent of x^2 errs by (width/2)^2, so cells 1/8 wide are the first to pass.
    var outcome =
        run(
            Plants.states("x", "0", "x^2"),
            spec(0, new Targets(Map.of(), Map.of("x", 0.004), 100), axis("x", 0, 2, 1, false)));

    assertThat(outcome.termination().reason()).isEqualTo(Termination.Reason.CONVERGED);
    assertThat(outcome.cells()).isEqualTo(16);
    assertThat(outcome.rateErrors().get("x")).isCloseTo(1.0 / 256, within(1e-8));
  }

  @Test
  void aJumpThatNoFaceCanFollowIsAStallAndNotALackOfPieces() {
    var outcome =
        run(
            Plants.states("x", "0", "if(x^2 > 2, 1, 0)"),
            spec(0, new Targets(Map.of(), Map.of("x", 0.1), 10_000), axis("x", 0, 2, 1, false)));

    assertThat(outcome.termination().reason()).isEqualTo(Termination.Reason.STALLED);
    assertThat(outcome.rateErrors().get("x")).isCloseTo(1, within(1e-12));
  }

  @Test
  void choosesItsOwnAxesForAlgebraicAndDiscreteModels() {
    Targets targets = new Targets(Map.of("x", 0.005), Map.of(), 200);
    Map<String, String> signals = Map.of("u", "1 + sin(t)");
    for (ModelSpec.Builder builder :
        List.of(Plants.implicit(), Plants.map("0.1", "2.8*x*(1 - x) + u/100").input("u"))) {
      var outcome = task(builder, signals, spec(10, targets)).run(Budget.unlimited());

      assertThat(outcome.termination().reason()).isEqualTo(Termination.Reason.CONVERGED);
      assertThat(outcome.cells()).isGreaterThan(1);
      ModelSpec original = builder.build();
      assertThat(
              Plants.simulate(outcome.dynamics().replaceDynamics(original, List.of()), signals, 10)
                  .run()
                  .finalValues()
                  .get("x"))
          .isCloseTo(
              Plants.simulate(original, signals, 10).run().finalValues().get("x"), within(0.005));
    }
  }

  @Test
  void aMissedTargetIsNoAnswer() {
    var outcome =
        run(
            Plants.states("x", "1", "-x^2"),
            spec(3, new Targets(Map.of("x", 1e-9), Map.of(), 4), axis("x", 0.1, 1, 1, false)));

    assertThat(outcome.termination().usable()).isFalse();
    assertThat(outcome.termination().detail()).contains("x errs by", "max_pieces");
    assertThat(outcome.dynamics().pieces()).hasSizeLessThanOrEqualTo(4);
  }

  @Test
  void saysWhereARunLeavesThePartition() {
    var outcome = run(Plants.states("x", "1", "-x^2"), spec(3, null, axis("x", 0.5, 1, 4, false)));

    assertThat(outcome.termination().usable()).isFalse();
    assertThat(outcome.termination().detail())
        .contains("x left the partition, which begins at 0.5");
    assertThat(outcome.warnings()).singleElement().asString().contains("x reaches 0.25");
  }

  @Test
  void stopsWhenTheTimeIsSpent() {
    Approximator task =
        task(Plants.weir(), Map.of(), spec(0, null, axis("h", 1, 2, 40_000, false)));

    assertThatThrownBy(() -> task.run(Budget.unlimited().limitedTo(0)))
        .isInstanceOf(NumericalFailure.class)
        .hasMessageContaining("time ran out");
  }

  @Test
  void namesTheCauseOfBadInput() {
    assertRefused(
        Plants.weir(),
        "at most 100,000 pieces, but this has 100002",
        axis("h", 1, 2, 50_001, false));
    assertRefused(Plants.weir(), "sqrt(h) is not a number", axis("h", -1, 1, 2, false));
    assertRefused(Plants.weir(), "cannot reach or cross 0", axis("h", 0, 1, 2, true));
    assertRefused(
        Plants.weir(), "must begin at 1", axis("h", 0, 1, 2, false), axis("h", 2, 3, 2, false));
    assertRefused(Plants.weir(), "outside its bounds", axis("q", 11, 12, 1, false));
    assertRefused(Plants.states("x", "1", "sin(t)"), "cannot depend on the time");
  }

  private static void assertRefused(ModelSpec.Builder model, String cause, Stretch... axes) {
    assertThatThrownBy(() -> run(model, spec(0, null, axes)))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContaining(cause);
  }
}
