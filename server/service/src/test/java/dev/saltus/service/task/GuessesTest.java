package dev.saltus.service.task;

import static dev.saltus.service.task.Optimizations.assertOptimum;
import static dev.saltus.service.task.Optimizations.faults;
import static dev.saltus.service.task.Optimizations.solve;
import static org.assertj.core.api.Assertions.assertThat;

import dev.saltus.v1.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where a search starts, and what it says of the parts of a model that it never saw. */
class GuessesTest {
  /** The end may be 1 or -2, which cost 1 and 4. */
  private static final String TWO_ENDS =
      """
      model {
        inputs {name: "u"}
        states {name: "x" initial: "0" derivative: "u"}
        %s
      }
      optimize {
        grid {intervals: 4 end_time: 1}
        minimize {integral {expression: "u^2"}}
        terminal_constraints {expression: "(x - 1)*(x + 2) == 0"}
        %s
      }
      """;

  @ParameterizedTest
  @ValueSource(
      strings = {"value: \"%d*t\"", "times: [0, 1] values: [0, %d]", "times: [0.5] values: [%d]"})
  void aGuessOfAStateChoosesAmongOptima(String signal) throws Exception {
    for (int end : new int[] {1, -2}) {
      String guess = "guess {key: \"x\" value {" + signal.formatted(end) + "}}";

      assertOptimum(solve(TWO_ENDS.formatted("", guess)), end * end);
    }
  }

  @Test
  void aModelWithEventsUsesAGuessOfAStateToo() throws Exception {
    Result result =
        solve(
            """
            model {
              inputs {name: "u"}
              states {name: "x" initial: "0" derivative: "u"}
              events {when: "t >= 0.6" reset {key: "x" value: "x"}}
            }
            optimize {
              grid {intervals: 4 end_time: 1}
              minimize {integral {expression: "0*u"} terminal {expression: "min((x - 0.1)^2 + 1, (x - 5)^2)"}}
              guess {key: "x" value {value: "5*t"}}
            }
            """);

    assertOptimum(result, 0);
  }

  @Test
  void aGuessOfAnUnknownNameIsRefused() {
    assertThat(faults(TWO_ENDS.formatted("", "guess {key: \"xx\" value {value: \"1\"}}")))
        .singleElement()
        .asString()
        .startsWith("optimize.guess.xx: unknown input or state 'xx'");
    assertThat(faults(TWO_ENDS.formatted("", "guess {key: \"x\" value {value: \"u\"}}")))
        .containsExactly(
            "optimize.guess.x.value: a guess can use only 't', parameters and constants");
  }

  /** The state escapes by t = 1 even with no input, and takes 0.8 to reach 5. */
  @Test
  void aFreeDurationStartsShortEnoughForTheModelToLast() throws Exception {
    Result result =
        solve(
            """
            model {
              inputs {name: "u" min: 0 max: 2}
              states {name: "x" initial: "1" derivative: "x^2 + u"}
            }
            optimize {
              grid {intervals: 10 free_end_time {max: 100}}
              maximize {terminal {expression: "t"}}
              terminal_constraints {expression: "x == 5"}
            }
            """);

    assertOptimum(result, 0.8);
  }

  @Test
  void whatNoAttemptReachedIsNamed() throws Exception {
    Result result =
        solve(
            """
            model {
              inputs {name: "u" min: -1 max: 1}
              states {name: "x" initial: "0" derivative: "u + if(x > 7, 1, 0) + if(x > 0.2, 0.1, 0) + 0*sqrt(max(x + 9, 0))"}
              modes {name: "low"}
              modes {name: "high"}
              events {when: "x >= 8" from: "low" to: "high"}
              events {when: "x <= 6" from: "high" to: "low"}
              events {name: "floor" when: "x <= -9" reset {key: "x" value: "0"}}
            }
            optimize {
              grid {intervals: 4 end_time: 1}
              maximize {terminal {expression: "x"}}
            }
            """);

    assertThat(result.getWarningsList())
        .containsExactly(
            "No attempt reached the mode 'high', the event 'floor', the branch where x > 7. If a better plan may lie there, give a 'guess' that does.");
  }

  @Test
  void nothingIsNamedWhereSomeAttemptWent() throws Exception {
    String event = "events {when: \"x^2 >= 0.5\" reset {key: \"x\" value: \"x\"}}";

    assertThat(solve(TWO_ENDS.formatted(event, "")).getWarningsList()).isEmpty();
  }
}
