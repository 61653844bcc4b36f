package dev.saltus.service.task;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.protobuf.TextFormat;
import dev.saltus.engine.expression.FunctionCache;
import dev.saltus.engine.run.Budget;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.Limits;
import dev.saltus.v1.OptimizeRequest;
import dev.saltus.v1.Result;
import dev.saltus.v1.SearchProgress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SearchJobTest {
  private static final String COUNTER =
      """
      model {
        inputs {name: "u" values: [0, 1]}
        states {name: "x" initial: "0" derivative: "u"}
      }
      """;

  private final List<SearchProgress> reports = new ArrayList<>();

  private Result solve(String request) throws TextFormat.ParseException {
    Call call = new Call(Budget.unlimited(), Limits.defaults(), new FunctionCache(100_000));
    return new OptimizeTask()
        .run(
            TextFormat.parse(request, OptimizeRequest.class),
            call,
            update -> reports.add(update.getIteration().getSearch()))
        .getResult();
  }

  @Test
  void streamsTheBoundAndTheIncumbentInTheSenseOfAMaximum() throws Exception {
    Result result =
        solve(
            COUNTER
                + """
                progress {}
                optimize {
                  grid {intervals: 5 end_time: 5}
                  maximize {terminal {expression: "x"}}
                  terminal_constraints {expression: "x <= 2.5"}
                }
                """);

    assertThat(result.getObjective()).isCloseTo(2, within(1e-9));
    assertThat(result.getOptimization().getSearch().getProvenOptimal()).isTrue();
    assertThat(reports).anyMatch(report -> Math.abs(report.getGap() - 0.2) < 1e-6);
    assertThat(reports.get(0).getBound()).isCloseTo(2.5, within(1e-6));
  }

  /** The guard would switch at once, and without the reset the answer would be 4. */
  @Test
  void aSequenceOfModesReplacesTheGuardsAndKeepsTheResets() throws Exception {
    Result result =
        solve(
            """
            model {
              states {name: "x" initial: "0" derivative: "1"}
              modes {name: "up"}
              modes {name: "down" derivatives {key: "x" value: "-1"}}
              events {when: "x > 0.1" from: "up" to: "down" reset {key: "x" value: "x / 2"}}
            }
            optimize {
              grid {intervals: 2 interval_length {min: 0 max: 10}}
              mode_sequence: ["up", "down"]
              minimize {terminal {expression: "t"}}
              point_constraints {expression: "t >= 2" node: 1}
              terminal_constraints {expression: "x == 0"}
            }
            """);

    assertThat(result.getTermination().getUsable()).isTrue();
    assertThat(result.getObjective()).isCloseTo(3, within(1e-6));
  }

  @Test
  void namesEveryFaultyField() {
    String request =
        COUNTER
            + """
            optimize {
              grid {intervals: 3 end_time: 3}
              minimize {terminal {expression: "x"}}
              logic {expression: "u or x > 1"}
              starts: 0
              search {gap: -1}
              controls {key: "u" value {min_dwell: -1 held_for: 1 dwells {value: 7 min: 1}}}
            }
            """;

    assertThatThrownBy(() -> solve(request))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContainingAll(
            "logic[0]", "starts", "search.gap", "u.min_dwell", "u.held_for", "dwells[0].value");
  }
}
