package dev.saltus.service.task;

import static dev.saltus.service.task.Optimizations.assertOptimum;
import static dev.saltus.service.task.Optimizations.faults;
import static dev.saltus.service.task.Optimizations.solve;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.v1.Multiplier;
import dev.saltus.v1.PhaseTimes;
import dev.saltus.v1.Result;
import dev.saltus.v1.Termination.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Phases, each against a closed form. */
class PhasesTest {
  private static final String INTEGRATOR =
      """
      model {
        inputs {name: "u"}
        states {name: "x" initial: "0" derivative: "u"}
        modes {name: "on"}
        modes {name: "off" derivatives {key: "x" value: "0"}}
      }
      """;

  private static double multiplier(Result result, String name) {
    return result.getOptimization().getMultipliersList().stream()
        .filter(own -> own.getConstraint().equals(name))
        .mapToDouble(Multiplier::getTotal)
        .findFirst()
        .orElseThrow();
  }

  /** A move by d in a time T costs d^2 / T, and here the time costs too. */
  @ParameterizedTest
  @ValueSource(strings = {"", "integrator {method: METHOD_RK4}"})
  void eachHasItsOwnDurationAndConstraints(String integrator) throws Exception {
    Result result =
        solve(
            INTEGRATOR
                + """
                optimize {
                  phases {name: "out" intervals: 4 duration {value: 1} terminal_constraints {expression: "x == 2"}}
                  phases {name: "high" intervals: 3 duration {min: 3} path_constraints {expression: "x >= 1"}}
                  phases {name: "back" intervals: 2 terminal_constraints {expression: "x == 0"}}
                  minimize {integral {expression: "u^2"} terminal {expression: "t"}}
                  %s
                }
                """
                    .formatted(integrator));

    assertOptimum(result, (4 + 1) + (1.0 / 3 + 3) + (1 + 1));
    assertThat(
            result.getOptimization().getPhasesList().stream()
                .mapToDouble(PhaseTimes::getEndTime)
                .toArray())
        .containsExactly(new double[] {1, 4, 5}, within(1e-4));
    assertThat(result.getControls().getTimes(5)).isCloseTo(2, within(1e-6));
    assertThat(multiplier(result, "the duration of high >= 3"))
        .isCloseTo(1 - 1.0 / 9, within(1e-4));
  }

  @Test
  void eachHasItsOwnModeAndInputBounds() throws Exception {
    Result result =
        solve(
            INTEGRATOR
                + """
                optimize {
                  phases {name: "slow" mode: "on" intervals: 2 duration {value: 2} controls {key: "u" value {max: 1}}}
                  phases {name: "wait" mode: "off" duration {min: 0.5 max: 9}}
                  phases {name: "fast" mode: "on" intervals: 3 controls {key: "u" value {max: 4}}}
                  minimize {terminal {expression: "t"}}
                  terminal_constraints {expression: "x == 10"}
                }
                """);

    assertOptimum(result, 2 + 0.5 + 8.0 / 4);
  }

  /** It pays once, for the end of the first phase, where 2 (x - 1) + 1 is zero. */
  @ParameterizedTest
  @ValueSource(strings = {"", "integrator {method: METHOD_RK4}"})
  void aSoftConstraintIsChargedOnlyInItsPhase(String integrator) throws Exception {
    Result result =
        solve(
            INTEGRATOR
                + """
                optimize {
                  phases {name: "first" duration {value: 1} path_constraints {expression: "x <= 0" weight: 1}}
                  phases {name: "second" duration {value: 1} controls {key: "u" value {min: 0 max: 0}}}
                  minimize {terminal {expression: "(x - 1)^2"}}
                  %s
                }
                """
                    .formatted(integrator));

    assertOptimum(result, 0.25 + 0.5);
  }

  @Test
  void aConstraintThatAPhaseCannotHoldIsNamed() throws Exception {
    Result result =
        solve(
            INTEGRATOR
                + """
                optimize {
                  phases {
                    name: "short" intervals: 2 duration {max: 1}
                    controls {key: "u" value {min: 0 max: 1}} terminal_constraints {expression: "x >= 3"}
                  }
                  phases {name: "rest" duration {value: 1}}
                  minimize {integral {expression: "u^2"}}
                }
                """);

    assertThat(result.getTermination().getReason()).isEqualTo(Reason.REASON_INFEASIBLE);
    assertThat(result.getTermination().getDetail()).contains("'x >= 3 in short' is broken by 2");
  }

  @Test
  void anInputWithValuesHoldsAPhasesConstraint() throws Exception {
    Result result =
        solve(
            """
            model {
              inputs {name: "pump" values: [0, 1]}
              states {name: "x" initial: "0" derivative: "pump"}
            }
            optimize {
              phases {name: "day" intervals: 3 duration {value: 3} path_constraints {expression: "x <= 1.5"}}
              phases {name: "night" intervals: 2 duration {value: 2}}
              maximize {terminal {expression: "x"}}
            }
            """);

    assertThat(result.getObjective()).isCloseTo(3, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          phases {name: "a" mode: "of"} | phases[0].mode: unknown mode 'of'
          phases {name: "a" mode: "on"} phases {name: "b"} | phases[1].mode: either every phase
          phases {name: "a" duration {min: 2 max: 1}} | phases[0].duration
          phases {name: "a" duration {value: 1 max: 2}} | phases[0].duration: give either
          phases {name: "a" duration {value: -1}} | phases[0].duration.value
          phases {name: "a" duration {max: 1 guess: 2}} | phases[0].duration.guess
          phases {name: "a" intervals: 0} | phases[0].intervals: must be at least 1
          phases {name: "a"} phases {name: "a"} | phases[1].name: duplicate phase
          phases {} | phases[0].name: a name is required
          phases {name: "a" controls {key: "u" value {min: 2 max: 1}}} | phases[0].controls.u
          phases {name: "a" controls {key: "w" value {min: 2}}} | phases[0].controls.w: unknown input
          phases {name: "a" path_constraints {expression: "y <= 1"}} | phases[0].path_constraints[0].expression
          phases {name: "a"} grid {intervals: 1 end_time: 1} | grid: cannot stand beside 'phases'
          """)
  void aFaultIsNamedByItsField(String phases, String fault) {
    assertThat(
            faults(
                INTEGRATOR + "optimize {minimize {terminal {expression: \"x^2\"}} " + phases + "}"))
        .anyMatch(own -> own.startsWith("optimize." + fault));
  }
}
