package dev.saltus.engine.mpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.mpc.Controller.Design;
import dev.saltus.engine.mpc.Controller.Effort;
import dev.saltus.engine.ocp.discrete.Task;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.strategy.Settings;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Termination.Reason;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControllerOutOfTimeTest {
  private final ControlProblem problem =
      new Task(5, 5)
          .input("u", -1, 1)
          .state("x", "0", "u")
          .minimize("", "x^2 + u^2", "")
          .require(Kind.PATH, "x <= 2")
          .require(Kind.TERMINAL, "x >= -1")
          .rules(FunctionCompiler.standalone())
          .problem;
  private final Controller controller =
      new Controller(
          new Design(problem, Settings.DEFAULTS, null, null, null, Controller.Loop.DEFAULTS),
          new Faults());

  /** From 4 the path constraint is broken already, and from -9 the end cannot be reached. */
  @ParameterizedTest
  @CsvSource({"4, true", "4, false", "-9, true", "-9, false"})
  void aSampleWithoutTimeIsNotCalledInfeasible(double state, boolean warm) {
    byte[] warmStart =
        warm
            ? controller
                .step(null, new byte[0], Effort.unlimited(), new Faults())
                .decision()
                .warmStart()
            : new byte[0];
    Sample sample = Sample.of(1, Map.of("x", state));
    Budget spent = Budget.unlimited();
    spent.expire();

    Decision whole =
        controller.step(sample, warmStart, Effort.unlimited(), new Faults()).decision();
    Decision late =
        controller
            .step(sample, warmStart, new Effort(spent, Budget.unlimited(), false), new Faults())
            .decision();

    assertThat(whole.termination().reason()).isEqualTo(Reason.INFEASIBLE);
    assertThat(late.termination().reason()).isEqualTo(Reason.TIME_LIMIT);
    assertThat(late.termination().detail()).startsWith("The time ran out");
  }
}
