package dev.saltus.engine.ocp.strategy;

import static dev.saltus.engine.ocp.strategy.Problems.RK4;
import static dev.saltus.engine.ocp.strategy.Problems.freeEnd;
import static dev.saltus.engine.ocp.strategy.Problems.freeLengths;
import static dev.saltus.engine.ocp.strategy.Problems.given;
import static dev.saltus.engine.ocp.strategy.Problems.linear;
import static dev.saltus.engine.ocp.strategy.Problems.movesFromZero;
import static dev.saltus.engine.ocp.strategy.Problems.problem;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import dev.saltus.engine.ocp.problem.Guesses;
import dev.saltus.engine.ocp.problem.PhaseSpec;
import dev.saltus.engine.ocp.problem.Plan;
import dev.saltus.engine.ocp.problem.RuntimeParameters;
import dev.saltus.engine.ocp.sequence.AnchoredRun;
import dev.saltus.engine.ocp.sequence.ArcSequence;
import dev.saltus.engine.ocp.sequence.EventSchedule;
import dev.saltus.engine.ocp.sequence.ReferencePlan;
import dev.saltus.engine.ocp.sequence.WarpedGrid;
import dev.saltus.engine.ocp.transcription.AdjointProgram;
import dev.saltus.engine.ocp.transcription.FixedArcs;
import dev.saltus.engine.ocp.transcription.ScheduledEvents;
import dev.saltus.engine.ocp.transcription.Shooting;
import dev.saltus.engine.ocp.transcription.Transcription;
import dev.saltus.engine.ocp.transcription.Variant;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.staged.StageModel;
import dev.saltus.engine.staged.StagedProgram;
import dev.saltus.engine.staged.StagedProgram.Order;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/** The slopes that the optimiser is given, against central differences of the values. */
class SlopesTest {
  private static final double SHIFT = 1e-5;
  private static final IntegratorSpec FINE = IntegratorSpec.DEFAULT.withRelativeTolerance(1e-12);

  private static ModelSpec.Builder switched() {
    return ModelSpec.builder()
        .parameter("k", 0.7)
        .input("u", -2, 2)
        .input("w", -2, 2)
        .state("x", "k^2", "v + w*sin(3*t)")
        .state("v", "1", "u - 4*x - k*if(x > 0.6, 2, 0)");
  }

  private static ControlSpec.Builder costs(int grid) {
    return ControlSpec.on(List.of(GridSpec.equal(3, 1.5), freeEnd(3), freeLengths(3)).get(grid))
        .minimize("x*v + t^2", "x^2*u + k*t", "t*v*w")
        .require(Kind.TERMINAL, "der(x) == k")
        .unknown("k", 0.1, 1);
  }

  @Property(tries = 24, seed = "3", shrinking = ShrinkingMode.OFF)
  void ofEveryStage(
      @ForAll long seed, @ForAll @IntRange(max = 2) int grid, @ForAll boolean fixedSteps) {
    ControlSpec.Builder task =
        costs(grid)
            .require(Kind.PATH, "x + 0.1*u*t <= 1")
            .require(Kind.INTEGRAL, "v*w <= k")
            .input("u", movesFromZero(given(1), given(0.3), given(0.2)))
            .input("w", linear());
    ControlProblem problem = problem(switched(), task, fixedSteps ? RK4 : FINE);
    RuntimeParameters runtime = new RuntimeParameters(problem);
    assertSlopes(new Shooting(problem, runtime), shaken(problem, runtime, seed));
  }

  /** A block that slides to rest on a curved surface, and that a wall throws back on the way. */
  private static ModelSpec.Builder contacts() {
    return ModelSpec.builder()
        .parameter("k", 0.7)
        .input("u", -1, 1)
        .input("w", -1, 1)
        .state("x", "0", "v + 0.1*w*sin(3*t)")
        .state("v", "2", "u - x - (2 + k)*sign(v - 0.2*x^2)")
        .add(new ModelSpec.Event("", "x >= 0.3", "", "", Map.of("v", "-k*v"), false));
  }

  @Property(tries = 12, seed = "15", shrinking = ShrinkingMode.OFF)
  void ofFixedArcs(@ForAll long seed, @ForAll @IntRange(max = 2) int grid) {
    ControlProblem problem = problem(contacts(), costs(grid).require(Kind.PATH, "x <= 1"), FINE);
    RuntimeParameters runtime = new RuntimeParameters(problem);
    Transcription located = Transcription.of(problem, Variant.arcs(0));
    ArcSequence sequence =
        new AnchoredRun(located.system, FINE, runtime, Budget.unlimited())
            .arcs(ReferencePlan.of(shaken(problem, runtime, seed)))
            .orElseThrow();
    Transcription fixed = Transcription.of(problem, Variant.arcs(sequence.mostJunctions()));

    assertThat(sequence.mostJunctions()).isPositive();
    assertSlopes(new Shooting(fixed, runtime, new FixedArcs(fixed, sequence)), sequence.plan());
  }

  @Property(tries = 9, seed = "6", shrinking = ShrinkingMode.OFF)
  void ofScheduledEvents(@ForAll long seed, @ForAll @IntRange(max = 2) int grid) {
    ControlProblem problem = problem(contacts(), costs(grid), FINE.withMaxStep(0.01));
    RuntimeParameters runtime = new RuntimeParameters(problem);
    Plan plan = shaken(problem, runtime, seed);
    EventSchedule schedule = EventSchedule.EMPTY.with(0, 0.2).with(0, 0.8);
    ScheduledEvents events =
        new ScheduledEvents(problem, new WarpedGrid(problem, schedule, plan.nodes));
    events.setPrice(0, 3);

    assertSlopes(new Shooting(events.transcription, runtime, events), plan);
  }

  @Property(tries = 6, seed = "7", shrinking = ShrinkingMode.OFF)
  void ofPhases(@ForAll long seed) {
    GridSpec.FreeLength duration = new GridSpec.FreeLength(0.1, 2, given(0.6));
    GridSpec grid =
        GridSpec.of(
            List.of(
                new PhaseSpec("first", 3, duration, List.of(), Map.of()),
                new PhaseSpec("second", 2, duration, List.of(), Map.of())));
    ControlProblem problem =
        problem(
            switched(),
            ControlSpec.on(grid).minimize("x*v + t^2", "x^2*u + t", "").input("w", linear()),
            FINE);
    RuntimeParameters runtime = new RuntimeParameters(problem);

    assertSlopes(new Shooting(problem, runtime), shaken(problem, runtime, seed));
  }

  private static void assertSlopes(Shooting shooting, Plan plan) {
    shooting.load(plan, Budget.unlimited());
    double[][] z = shooting.optimizer().variables();
    for (int k = 0; k + 1 < z.length; k++) {
      assertSlopes(shooting.program(), k, z[k], shooting.program.newModel(k));
    }
  }

  @Property(tries = 9, seed = "4", shrinking = ShrinkingMode.OFF)
  void ofTheAdjointMethod(@ForAll long seed, @ForAll @IntRange(max = 2) int grid) {
    ControlProblem problem = problem(switched(), costs(grid), FINE);
    RuntimeParameters runtime = new RuntimeParameters(problem);
    AdjointProgram program = new AdjointProgram(problem, runtime, Budget.unlimited());
    double[] z = new double[program.stages().get(0).size];
    program.write(shaken(problem, runtime, seed), z);

    assertSlopes(program, 0, z, new StageModel(program.stages().get(0), 0));
  }

  private static Plan shaken(ControlProblem problem, RuntimeParameters runtime, long seed) {
    return Guesses.shaken(problem, runtime, Guesses.usual(problem, runtime), 0.4, new Random(seed));
  }

  private static void assertSlopes(StagedProgram program, int k, double[] z, StageModel model) {
    program.evaluate(k, z, 0, Order.SLOPES, model);
    double[] slopes = join(model.gradient, model.nextJacobian, model.rowJacobian);
    for (int j = 0; j < z.length; j++) {
      double[] above = values(program, k, z, j, SHIFT, model);
      double[] below = values(program, k, z, j, -SHIFT, model);
      for (int i = 0; i < above.length; i++) {
        double expected = (above[i] - below[i]) / (2 * SHIFT);
        assertThat(slopes[i * z.length + j])
            .as("stage %d, value %d, variable %d", k, i, j)
            .isCloseTo(expected, within(1e-4 * (1 + Math.abs(expected))));
      }
    }
  }

  private static double[] values(
      StagedProgram program, int k, double[] z, int j, double shift, StageModel model) {
    double[] moved = z.clone();
    moved[j] += shift;
    program.evaluate(k, moved, 0, Order.VALUES, model);
    return join(new double[] {model.cost}, model.next, model.rows);
  }

  private static double[] join(double[]... parts) {
    return Arrays.stream(parts).flatMapToDouble(Arrays::stream).toArray();
  }
}
