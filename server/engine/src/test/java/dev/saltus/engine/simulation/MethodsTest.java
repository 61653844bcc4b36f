package dev.saltus.engine.simulation;

import static dev.saltus.engine.simulation.OutcomeAssert.assertFails;
import static dev.saltus.engine.simulation.OutcomeAssert.assertUsable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.hybrid.Flow;
import dev.saltus.engine.hybrid.FlowListener;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ode.IntegratorSpec;
import dev.saltus.engine.ode.IntegratorSpec.Method;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Termination.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.ClassicalRungeKuttaIntegrator;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MethodsTest {
  @Property(seed = "3", tries = 25)
  void smoothTrajectoriesAgreeWithHipparchus(@ForAll long seed) {
    Random random = new Random(seed);
    double a = random.nextDouble(2);
    double b = random.nextDouble(2);
    OrdinaryDifferentialEquation equations =
        new OrdinaryDifferentialEquation() {
          @Override
          public int getDimension() {
            return 2;
          }

          @Override
          public double[] computeDerivatives(double t, double[] y) {
            return new double[] {y[1], a * (1 - y[0] * y[0]) * y[1] - y[0] + b * Math.sin(2 * t)};
          }
        };
    ODEState start = new ODEState(0, new double[] {1, 0});
    double exact =
        new DormandPrince853Integrator(1e-12, 1, 1e-13, 1e-13)
            .integrate(equations, start, 8)
            .getPrimaryState()[0];
    double map =
        new ClassicalRungeKuttaIntegrator(0.125)
            .integrate(equations, start, 8)
            .getPrimaryState()[0];
    Trial trial =
        new Trial("a = " + a, "b = " + b, "x(1)' = v", "v(0)' = a*(1 - x^2)*v - x + b*sin(2*t)");
    assertUsable(trial.with(Method.EXPLICIT).until(8)).ends("x", exact);
    assertUsable(trial.with(Method.IMPLICIT).until(8)).ends("x", exact);
    assertUsable(trial.with(IntegratorSpec.DEFAULT.withMethod(Method.RK4).withSteps(64)).until(8))
        .ends("x", map, 1e-12);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1e-3, 1e9})
  void accuracyDoesNotDependOnUnits(double unit) {
    assertUsable(new Trial("k = 1", "x(" + unit + ")' = v", "v(0)' = -k*x").until(10, "k"))
        .ends("x", unit * Math.cos(10), unit * 1e-7)
        .slope("x", "k", -5 * unit * Math.sin(10), unit * 1e-6);
  }

  @Test
  void derivativesAreAccurateWhereTheStateRests() {
    assertUsable(new Trial("p = 0", "x(0)' = v", "v(0)' = p - 2500*x").until(10, "p", "x"))
        .slope("x", "x", Math.cos(500), 1e-5);
  }

  private static long steps(Trial trial, double end) {
    Flow flow = Flow.of(trial.simulator(SimulationSpec.until(end)).system(), trial.integrator, 0);
    flow.start();
    flow.advance(end, FlowListener.NONE);
    return flow.steps();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e4, 1e6, 1e10})
  void stiffnessIsNoticedAndEventsStayExact(double rate) {
    Trial trial =
        new Trial(
            "k = " + rate,
            "c = 0.5",
            "x(1)' = -k*(x - cos(t)) - sin(t)",
            "y(0)' = if(x < c, 1, 0)");
    assertUsable(trial.until(4, "c"))
        .ends("x", Math.cos(4))
        .ends("y", 4 - Math.PI / 3)
        .slope("y", "c", 1 / Math.sqrt(0.75));
    assertThat(steps(trial, 4)).isLessThan(2000);
  }

  @Test
  void robertsonRunsToTheFarEnd() {
    // Hairer and Wanner's reference value at 1e11.
    Trial trial =
        new Trial(
            "a(1)' = -0.04*a + 1e4*b*c", "b(0)' = 0.04*a - 1e4*b*c - 3e7*b^2", "c(0)' = 3e7*b^2");
    assertUsable(trial.until(1e11)).ends("a", 2.083340149701255e-8, 1e-11);
  }

  @Test
  void aStiffOscillatorRelaxes() {
    // The value of the IVP test set's VDPOL.
    Trial trial = new Trial("x(2)' = v", "v(0)' = ((1 - x^2)*v - x) / 1e-6");
    assertUsable(trial.until(2, "x")).ends("x", 1.706167732170483, 1e-6);
    assertThat(steps(trial, 2)).isLessThan(30_000);
  }

  @ParameterizedTest
  @EnumSource(names = {"EXPLICIT", "IMPLICIT"})
  void algebraicVariablesFollowThroughAReset(Method method) {
    // x' = -k x^(1/3), so x^(2/3) falls at 2k/3. It reaches z = 1 at t = 4.5/k and starts again.
    Trial trial =
        new Trial("k = 1", "x(8)' = -k*z")
            .algebraic("z", "z^3 == x", "")
            .when("z <= 1", "x", "8")
            .with(method);
    assertUsable(trial.until(6, "k"))
        .eventsAt(4.5)
        .ends("z", Math.sqrt(3))
        .slope("z", "k", -2 / Math.sqrt(3))
        .eventSlope(0, 0, -4.5);
  }

  @Test
  void aSwitchInsideAnAlgebraicEquation() {
    assertUsable(
            new Trial("x(-1)' = 1", "y(0)' = i")
                .algebraic("i", "if(i > 0, 2*i, 0.5*i) == x", "")
                .until(3, "x"))
        .eventsAt(1)
        .ends("y", 0)
        .slope("y", "x", 3);
  }

  @Test
  void aSingularAlgebraicSystemIsNamed() {
    assertFails(
        new Trial("x(1)' = a")
            .algebraic("a", "a + b == x", "")
            .algebraic("b", "3*a + 3*b == 3*x", "")
            .until(1),
        Reason.SINGULAR,
        "a, b",
        "t = 0");
    assertFails(
        new Trial("x(1)' = -1").algebraic("z", "z^2 == x", "1").until(2),
        Reason.SINGULAR,
        "z",
        "t = 1");
  }

  @Test
  void underRk4NothingIsLocated() {
    // Stages at x = -0.3, 0.2, 1.2 and 2.7 give rates of 1, 3, 3 and 3.
    assertUsable(
            new Trial("x(-0.3)' = if(x < 0, 1, 3)")
                .with(IntegratorSpec.DEFAULT.withMethod(Method.RK4).withSteps(1))
                .until(1, "x"))
        .ends("x", -0.3 + 16.0 / 6)
        .slope("x", "x", 1)
        .eventsAt();
  }

  @Test
  void aDiscreteAutomatonWithABooleanState() {
    Trial trial =
        new Trial("a = 0.5", "x(0)+ = a*x + if(on, u, 0)").input("u", new Signal.Formula("4"));
    trial
        .model
        .samplePeriod(0.1)
        .add(new ModelSpec.State("on", "", "1", "", "x < 5", ModelSpec.Type.BOOLEAN, 0, 1));
    Simulator.Outcome outcome = trial.until(0.5, "u");
    assertUsable(outcome).slope("x", "u", 1.75 / 4);
    assertThat(outcome.run().trajectory().values("x")).containsExactly(0, 4, 6, 7, 3.5, 1.75);
    assertThat(outcome.run().trajectory().values("on")).containsExactly(1, 1, 1, 0, 0, 1);
    assertThatThrownBy(() -> trial.until(0.55)).hasMessageContaining("whole number");
  }

  @Test
  void anIntegerStateRefusesAFraction() {
    Trial trial = new Trial();
    trial.model.add(new ModelSpec.State("n", "", "4", "", "n / 2", ModelSpec.Type.INTEGER, 0, 9));
    assertFails(trial.until(5), Reason.DOMAIN_ERROR, "n", "0.5", "t = 3");
  }

  @Test
  void smoothingFollowsTheArctangentAndReportsItsError() {
    Trial trial =
        new Trial("x(-1)' = 1", "y(0)' = if(x > 0, 1, 0)", "z(0)' = if(x > 0.5, sqrt(x - 0.5), 0)")
            .with(IntegratorSpec.DEFAULT.withSteepness(10));
    double area =
        (2 * Math.atan(20) - Math.log(401) / 20 - Math.atan(10) + Math.log(101) / 20) / Math.PI
            + 1.5;
    assertUsable(trial.until(3))
        .ends("y", area)
        .ends("z", Math.pow(1.5, 1.5) * 2 / 3)
        .eventsAt(1.5);
    Simulator simulator = trial.simulator(SimulationSpec.until(3));
    assertThat(simulator.system().exactSwitches()).containsExactly("x > 0.5");
    SmoothingError error = simulator.smoothingError(Budget.unlimited());
    assertThat(error.atEnd().get("y")).isCloseTo(2 - area, within(1e-7));
    assertThat(error.peak().get("y"))
        .isCloseTo(0.5 - (Math.atan(10) - Math.log(101) / 20) / Math.PI, within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "if(x > 0.5, 3, if(x > 0, 2, 1))",
        "if(x > 0 and x < 1 or not x < 1.5, 1, 0)",
        "max(x, 0.2, -x)",
        "min(abs(x), 0.5) * sign(x)",
        "sqrt(max(x, 0))",
        "1 / max(x, 0.01)",
        "sign(x) * sqrt(abs(x))",
        "(x > 0) * 2",
        "if(x > 0.1, log(x), 0)"
      })
  void smoothingTendsToTheExactModel(String rate) {
    Trial trial = new Trial("x(-1)' = 1", "y(0)' = " + rate);
    double exact = Trial.last(trial.until(3), "y");
    assertUsable(trial.with(IntegratorSpec.DEFAULT.withSteepness(1e6)).until(3))
        .ends("y", exact, 1e-4);
  }

  @Test
  void theStreamCarriesSamplesWithDerivativesWhileTheResultIsThinned() {
    List<Batch> batches = new ArrayList<>();
    Simulator.Outcome outcome =
        new Trial("k = 1", "x(1)' = -k*x")
            .simulator(new SimulationSpec(2, List.of("k"), List.of(), 1e-4, 50))
            .run(Budget.unlimited(), batches::add);
    int count = 0;
    for (Batch batch : batches) {
      for (int i = 0; i < batch.points().times().length; i++, count++) {
        double t = count * 1e-4;
        assertThat(batch.points().times()[i]).isCloseTo(t, within(1e-12));
        assertThat(batch.points().values(0)[i]).isCloseTo(Math.exp(-t), within(1e-8));
        assertThat(batch.tangents().get(0)[i]).isCloseTo(-t * Math.exp(-t), within(1e-7));
      }
    }
    assertThat(count).isEqualTo(20_001);
    assertThat(batches).hasSizeGreaterThan(1);
    assertThat(outcome.run().trajectory().times()).hasSizeBetween(25, 50).startsWith(0).endsWith(2);
  }

  @Test
  void aSpentBudgetEndsTheRunAndCancellingThrows() {
    Simulator simulator =
        new Trial("x(1)' = v", "v(0)' = -x").simulator(SimulationSpec.until(1e12));
    Budget budget = Budget.unlimited();
    assertFails(simulator.run(budget, batch -> budget.expire()), Reason.TIME_LIMIT, "ran out");
    budget.cancel();
    assertThatThrownBy(() -> simulator.run(budget, null)).isInstanceOf(CancellationException.class);
  }
}
