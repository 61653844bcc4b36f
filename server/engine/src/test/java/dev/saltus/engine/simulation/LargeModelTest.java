package dev.saltus.engine.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.ode.IntegratorSpec.Method;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Heat equations that start in their slowest mode, which then decays at a known rate. */
class LargeModelTest {
  private static final double END = 0.1;

  @Test
  void aRod() {
    int n = 599;
    List<String> lines = new ArrayList<>(List.of("k = 1"));
    for (int i = 1; i <= n; i++) {
      lines.add(state("T" + i, mode(i, n), "k*" + curvature("T", i, n)));
    }

    assertDecays(new Trial(lines.toArray(String[]::new)), "T300", rate(n));
  }

  @Test
  void aPlate() {
    int n = 15;
    List<String> lines = new ArrayList<>(List.of("k = 1"));
    for (int i = 1; i <= n; i++) {
      for (int j = 1; j <= n; j++) {
        String across = curvature("T" + i + "_", j, n);
        String down = curvature("T", i, n).replaceAll("T\\d+", "$0_" + j);
        lines.add(
            state("T" + i + "_" + j, mode(i, n) * mode(j, n), "k*(" + across + " + " + down + ")"));
      }
    }

    assertDecays(
        new Trial(lines.toArray(String[]::new)).with(Method.IMPLICIT), "T8_8", 2 * rate(n));
  }

  /** Without its algebraic variables, the Jacobian would be full. */
  @ParameterizedTest
  @EnumSource(names = {"AUTOMATIC", "IMPLICIT"})
  void finiteElementsWithTheirMassMatrix(Method method) {
    int n = 59;

    assertDecays(finiteElements(n).with(method), "T30", rate(n) / mass(n));
  }

  /**
   * The middle is held at a half from when it gets there, so its neighbours settle on two lines.
   */
  @Test
  void aLargeModelWithAlgebraicVariablesSlides() {
    int n = 19;
    List<String> lines = new ArrayList<>();
    for (int i = 1; i <= n; i++) {
      lines.add(state("T" + i, mode(i, n), "r" + i + (i == 10 ? " + if(T10 < 0.5, 1000, 0)" : "")));
    }
    Trial trial = new Trial(lines.toArray(String[]::new)).with(Method.IMPLICIT);
    for (int i = 1; i <= n; i++) {
      trial.algebraic("r" + i, "r" + i + " == " + curvature("T", i, n), "0");
    }

    assertThat(Trial.last(trial.until(2), "T5")).isCloseTo(0.25, within(1e-8));
  }

  @Test
  void anEventOnAnAlgebraicVariableIsLocated() {
    int n = 59;
    double rate = rate(n) / mass(n);

    Simulator.Outcome outcome = finiteElements(n).stopWhen("r30 >= -5").until(1, "k");

    // It stops where k * rate * T = 5.
    assertThat(Trial.last(outcome, "T30")).isCloseTo(5 / rate, within(1e-8));
    assertThat(outcome.sensitivity("T30", "k")).isCloseTo(-5 / rate, within(1e-6));
  }

  private static Trial finiteElements(int n) {
    List<String> lines = new ArrayList<>(List.of("k = 1"));
    for (int i = 1; i <= n; i++) {
      lines.add(state("T" + i, mode(i, n), "r" + i));
    }
    Trial trial = new Trial(lines.toArray(String[]::new));
    for (int i = 1; i <= n; i++) {
      String mass = "(%s + 4*r%d + %s)/6".formatted(cell("r", i - 1, n), i, cell("r", i + 1, n));
      trial.algebraic("r" + i, mass + " == k*" + curvature("T", i, n), "0");
    }
    return trial;
  }

  private static void assertDecays(Trial trial, String middle, double rate) {
    double left = Math.exp(-rate * END);
    Simulator.Outcome outcome = trial.until(END, "k");

    assertThat(Trial.last(outcome, middle)).isCloseTo(left, within(1e-8));
    assertThat(outcome.sensitivity(middle, "k")).isCloseTo(-rate * END * left, within(1e-7));
    assertThat(trial.adjointSlope(END, middle, "k")).isCloseTo(-rate * END * left, within(1e-6));
  }

  private static String state(String name, double initial, String rate) {
    return name + "(" + initial + ")' = " + rate;
  }

  private static String curvature(String name, int i, int n) {
    return "%d*(%s - 2*%s + %s)"
        .formatted((n + 1) * (n + 1), cell(name, i - 1, n), name + i, cell(name, i + 1, n));
  }

  private static String cell(String name, int i, int n) {
    return i < 1 || i > n ? "0" : name + i;
  }

  private static double mode(int i, int n) {
    return Math.sin(Math.PI * i / (n + 1));
  }

  private static double rate(int n) {
    return Math.pow(2 * (n + 1) * Math.sin(Math.PI / (2 * (n + 1))), 2);
  }

  private static double mass(int n) {
    return (2 + Math.cos(Math.PI / (n + 1))) / 3;
  }
}
