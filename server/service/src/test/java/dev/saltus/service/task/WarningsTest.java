package dev.saltus.service.task;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.Limits;
import dev.saltus.v1.DifferentiateRequest;
import dev.saltus.v1.EstimateRequest;
import dev.saltus.v1.FindSteadyStateRequest;
import dev.saltus.v1.Result;
import dev.saltus.v1.SimulateRequest;
import dev.saltus.v1.StepRequest;
import org.junit.jupiter.api.Test;

/** What makes an answer doubtful reaches the result, whatever the task. */
class WarningsTest {
  private static final String TANK =
      """
      model {inputs {name: "u" min: 0 max: 1} states {name: "x" initial: "1" derivative: "u - x"}}
      """;
  private static final String TOO_MUCH = "takes the value 2, which the model does not allow";

  private static <Q extends Message, R> R run(Task<Q, R> task, Class<Q> type, String request)
      throws TextFormat.ParseException {
    Call call = new Call(Budget.unlimited(), Limits.defaults(), new FunctionCache(100_000));
    return task.run(TextFormat.parse(request, type), call, update -> {});
  }

  @Test
  void aGradientTellsOfASignalBeyondItsBounds() throws Exception {
    String task =
        """
        gradient {inputs {key: "u" value {value: "2"}} controls {times: [0, 1]} of {terminal: "x"}}
        """;

    Result result =
        run(new DifferentiateTask(), DifferentiateRequest.class, TANK + task).getResult();

    assertThat(result.getWarningsList()).singleElement().asString().contains(TOO_MUCH);
  }

  @Test
  void aSteadyStateTellsOfASignalBeyondItsBounds() throws Exception {
    String task = "steady_state {inputs {key: 'u' value {value: '2'}}}";

    Result result =
        run(new FindSteadyStateTask(), FindSteadyStateRequest.class, TANK + task).getResult();

    assertThat(result.getWarningsList()).singleElement().asString().contains(TOO_MUCH);
  }

  @Test
  void aControllerTellsThatLinearisingFreezesTheTime() throws Exception {
    String request =
        """
        model {inputs {name: "u"} states {name: "x" initial: "1" derivative: "u - x*cos(t)"}}
        control {
          grid {intervals: 2 end_time: 1}
          minimize {sum {expression: "x^2 + u^2"}}
          linearize_at {key: "x" value: 1}
        }
        """;

    Result result = run(new StepTask(), StepRequest.class, request).getResult();

    assertThat(result.getWarningsList()).singleElement().asString().contains("depends on the time");
  }

  @Test
  void aFitTellsThatItsEventsAreCutShort() throws Exception {
    String request =
        """
        model {
          states {name: "x" initial: "0" derivative: "1"}
          events {when: "x > 1" reset {key: "x" value: "0"}}
        }
        estimate {
          experiments {
            data {columns {name: "t" values: [0, 10010.5]} columns {name: "x" values: [0, 0.5]}}
          }
        }
        """;

    Result result = run(new EstimateTask(), EstimateRequest.class, request).getResult();

    assertThat(result.getEventsCount()).isEqualTo(10_000);
    assertThat(result.getWarningsList()).anyMatch(w -> w.startsWith("Only the first 10000 events"));
  }

  /** Only the user's longest step sees the pulse, whose area is 1. The step is 3/4 at y = 0.001. */
  @Test
  void theErrorOfSmoothingKeepsTheLongestStep() throws Exception {
    String request =
        """
        model {
          states {name: "y" initial: "0.001" derivative: "1e-12"}
          states {
            name: "x" initial: "0"
            derivative: "1 + if(y > 0, 1, 0) * exp(-((t - 612.345)/0.01)^2) / (0.01*sqrt(pi))"
          }
        }
        simulate {end_time: 1000 integrator {smoothing: 1000 max_step: 0.02}}
        """;

    Result result = run(new SimulateTask(), SimulateRequest.class, request).getResult();

    assertThat(result.getSmoothingError().getAtEndOrThrow("x")).isCloseTo(0.25, within(1e-4));
  }
}
