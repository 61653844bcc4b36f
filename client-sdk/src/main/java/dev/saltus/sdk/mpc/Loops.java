package dev.saltus.sdk.mpc;

import dev.saltus.internal.DataHolders;
import dev.saltus.internal.Outlines;
import dev.saltus.internal.Scenario;
import dev.saltus.sdk.Problem;
import dev.saltus.sdk.SaltusClient;
import dev.saltus.sdk.SaltusException;
import dev.saltus.v1.Grid;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Signal;
import io.grpc.Status;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What the parts of a loop all need to know about its messages. */
final class Loops {
  /** How long a call may take that compiles, or that nobody is timing. */
  static final Duration PATIENCE = Duration.ofMinutes(2);

  private Loops() {}

  static OptimalControl taskOf(Problem<?> problem) {
    dev.saltus.v1.Problem message = problem.toProto();
    if (!message.hasControl() && !message.hasOptimize()) {
      throw new IllegalArgumentException(
          "The problem's task is " + message.getTaskCase() + ", not CONTROL.");
    }
    return message.hasControl() ? message.getControl() : message.getOptimize();
  }

  /** The task with its start date fixed, so that any part of its signals has the same clock. */
  static OptimalControl onOneClock(SaltusClient client, Model model, OptimalControl task) {
    if (DataHolders.of(task, "").size() < 2) {
      return task;
    }
    // A check wants to know for how long the loop runs, but the date does not depend on it.
    OptimalControl ending =
        task.hasRunFor() ? task : task.toBuilder().setRunFor(period(task.getGrid())).build();
    var whole = dev.saltus.v1.Problem.newBuilder().setModel(model).setControl(ending).build();
    return DataHolders.startingAt(task, client.validate(Problem.fromProto(whole)).getStartDate());
  }

  /** A number for a sentence. */
  static String number(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(7)).stripTrailingZeros().toPlainString()
        : Double.toString(value);
  }

  static double period(Grid grid) {
    return grid.getTimesCount() > 1 ? grid.getTimes(1) : grid.getEndTime() / grid.getIntervals();
  }

  static double startTime(OptimalControl task) {
    return Scenario.of(task).firstTime();
  }

  /** A signal with its times, if it is a bare list with a value for each sample of a loop. */
  static Signal timed(Signal signal, OptimalControl loop) {
    Signal.Builder timed = signal.toBuilder();
    for (int k = 0; k < signal.getValuesCount() && signal.getTimesCount() == 0; k++) {
      timed.addTimes(startTime(loop) + k * period(loop.getGrid()));
    }
    return timed.build();
  }

  static boolean isLinear(OptimalControl task, String input) {
    var options = entry(task.getControlsMap(), input);
    return options != null
        && options.getInterpolation() == Signal.Interpolation.INTERPOLATION_LINEAR;
  }

  /** A model's names as results have them. Only a server can write out arrays and components. */
  static Model outline(SaltusClient client, Model model) {
    return Outlines.differs(model)
        ? client.validate(dev.saltus.sdk.Model.fromProto(model)).getOutline()
        : model;
  }

  /** The entry of a name, or else that of its array. */
  static <V> @Nullable V entry(Map<String, V> values, String name) {
    V own = values.get(name);
    return own != null || name.indexOf('[') < 0 ? own : values.get(Outlines.family(name));
  }

  /** The entries that have one of some names, or that of one of their arrays. */
  static <V> Map<String, V> onlyOrArrays(Set<String> names, Map<String, V> values) {
    Set<String> keys = new HashSet<>(names);
    names.forEach(name -> keys.add(Outlines.family(name)));
    return only(keys, values);
  }

  /** The names of the states and the algebraic variables. */
  static Set<String> variables(Model model) {
    Set<String> names = new HashSet<>();
    model.getStatesList().forEach(state -> names.add(state.getName()));
    model.getAlgebraicsList().forEach(algebraic -> names.add(algebraic.getName()));
    return names;
  }

  static Set<String> inputs(Model model) {
    Set<String> names = new HashSet<>();
    model.getInputsList().forEach(input -> names.add(input.getName()));
    return names;
  }

  /** The entries that have one of some names. */
  static <V> Map<String, V> only(Set<String> names, Map<String, V> values) {
    Map<String, V> kept = new LinkedHashMap<>(values);
    kept.keySet().retainAll(names);
    return kept;
  }

  static double find(Map<String, Double> values, String name, String kind) {
    Double value = values.get(name);
    if (value == null) {
      throw new NoSuchElementException(
          "There is no " + kind + " '" + name + "' among " + new TreeSet<>(values.keySet()));
    }
    return value;
  }

  static boolean isUnknownKey(SaltusException refusal) {
    return Status.fromThrowable(refusal).getCode() == Status.Code.NOT_FOUND;
  }

  static Duration positive(Duration time, String what) {
    if (time.isNegative() || time.isZero()) {
      throw new IllegalArgumentException("The " + what + " is " + time + "; it must be positive.");
    }
    return time;
  }

  static double seconds(Duration time) {
    return time.toSeconds() + time.toNanosPart() / 1e9;
  }
}
