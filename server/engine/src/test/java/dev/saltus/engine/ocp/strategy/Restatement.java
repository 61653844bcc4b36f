package dev.saltus.engine.ocp.strategy;

import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.ocp.problem.ControlSpec;
import dev.saltus.engine.ocp.problem.ControlSpec.Kind;
import dev.saltus.engine.ocp.problem.GridSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * Writes a problem in one of many equivalent ways: in other units, at another time, with its states
 * in another order, with loose bounds, and with constraints that repeat others. The problem's own
 * names become definitions, so its expressions stay as they are.
 */
final class Restatement {
  private static final double NONE = Double.POSITIVE_INFINITY;

  final double startTime;
  final double costUnit;
  private final Random random;
  private final boolean plain;
  private final ModelSpec.Builder model = ModelSpec.builder();
  private final ScenarioSpec.Builder scenario = ScenarioSpec.builder("optimize");
  private final List<ModelSpec.State> states = new ArrayList<>();
  private final ControlSpec.Builder task;

  private Restatement(GridSpec grid, Random random, boolean plain) {
    this.random = random;
    this.plain = plain;
    task = ControlSpec.on(grid);
    startTime = sometimes() ? 1000 * random.nextInt(-2, 3) : 0;
    costUnit = unit();
    scenario.startTime(startTime);
  }

  static Restatement plain(GridSpec grid) {
    return new Restatement(grid, new Random(0), true);
  }

  static Restatement random(GridSpec grid, Random random) {
    return new Restatement(grid, random, false);
  }

  private boolean sometimes() {
    return !plain && random.nextInt(3) == 0;
  }

  private double unit() {
    return sometimes() ? Math.pow(10, random.nextInt(-3, 5)) : 1;
  }

  private double orLoose(double bound, double unit) {
    return unit * (Double.isInfinite(bound) && sometimes() ? Math.copySign(1e6, bound) : bound);
  }

  Restatement input(String name, double min, double max) {
    double unit = unit();
    model.input(name + "_", orLoose(min, unit), orLoose(max, unit));
    return define(name, unit, min, max);
  }

  Restatement state(String name, double initial, String rate) {
    return state(name, initial, rate, -NONE, NONE);
  }

  Restatement state(String name, double initial, String rate, double min, double max) {
    double unit = unit();
    states.add(
        new ModelSpec.State(
            name + "_",
            "",
            "" + initial * unit,
            unit + "*(" + rate + ")",
            "",
            ModelSpec.Type.REAL,
            orLoose(min, unit),
            orLoose(max, unit)));
    return define(name, unit, min, max);
  }

  private Restatement define(String name, double unit, double min, double max) {
    model.definition(name, name + "_/" + unit);
    if (Double.isFinite(min) && sometimes()) {
      task.require(Kind.PATH, name + " >= " + min);
    }
    if (Double.isFinite(max) && sometimes()) {
      task.require(Kind.PATH, "2*" + name + " <= " + 2 * max);
    }
    return this;
  }

  /** A signal that steps at whole times from the start. */
  Restatement signal(String name, double[] values) {
    double[] times = new double[values.length];
    Arrays.setAll(times, k -> startTime + k);
    scenario.signal(name, new Signal.Samples(times, values, false));
    return this;
  }

  Restatement atEnd(String constraint) {
    task.require(Kind.TERMINAL, constraint);
    if (sometimes()) {
      task.require(Kind.TERMINAL, constraint);
    }
    return this;
  }

  /** One of several spellings; the first in the plain statement. */
  String oneOf(String... spellings) {
    return spellings[plain ? 0 : random.nextInt(spellings.length)];
  }

  Solution minimize(String terminal, String integral) {
    if (!plain) {
      Collections.shuffle(states, random);
    }
    states.forEach(model::add);
    task.minimize(costUnit + "*(" + terminal + ")", costUnit + "*(" + integral + ")", "");
    return Problems.solve(Problems.problem(model, scenario, task));
  }
}
