package dev.saltus.service.message.loop;

import com.google.common.collect.Sets;
import dev.saltus.engine.language.Names;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.mpc.Controller;
import dev.saltus.engine.mpc.Previews;
import dev.saltus.engine.ocp.problem.Control;
import dev.saltus.engine.ocp.problem.ControlProblem;
import dev.saltus.engine.ocp.problem.ScenarioTree;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import dev.saltus.v1.LoopOptions;
import dev.saltus.v1.Model;
import dev.saltus.v1.OptimalControl;
import dev.saltus.v1.Signal;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the options of a loop that the server acts on. */
final class LoopReader {
  private static final String PATH = ControllerReader.PATH + ".loop";

  private LoopReader() {}

  /**
   * The task with the expression of each signal without a preview moved: see {@link
   * Previews#EXPRESSION}.
   */
  static OptimalControl withSlotsForHeldSignals(Model model, OptimalControl task) {
    OptimalControl.Builder changed = task.toBuilder();
    Set<String> known = Sets.union(task.getInputsMap().keySet(), task.getSignalsMap().keySet());
    for (String listed : task.getLoop().getNoPreviewList()) {
      for (String name : Names.select(listed, known)) {
        Signal own =
            task.getInputsOrDefault(
                name, task.getSignalsOrDefault(name, Signal.getDefaultInstance()));
        if (SampleReader.isFormula(own)) {
          changed.putSignals(name + Previews.EXPRESSION, own);
          Signal standIn =
              Signal.newBuilder().setValue(Double.toString(allowedValue(model, name))).build();
          if (task.containsInputs(name)) {
            changed.putInputs(name, standIn);
          } else {
            changed.putSignals(name, standIn);
          }
        }
      }
    }
    return changed.build();
  }

  /** A stand-in outside its input's range would bring a false warning. */
  private static double allowedValue(Model model, String name) {
    return model.getInputsList().stream()
        .filter(input -> input.getName().equals(name))
        .mapToDouble(
            input ->
                input.getValuesCount() > 0
                    ? input.getValues(0)
                    : input.hasMin() ? input.getMin() : input.getMax())
        .filter(Double::isFinite)
        .findFirst()
        .orElse(0);
  }

  static Controller.Loop read(
      OptimalControl task, ControlProblem problem, @Nullable ScenarioTree tree, Faults faults) {
    LoopOptions loop = task.getLoop();
    String field = PATH + ".latency";
    checkLatency(loop.getLatency(), field, problem, faults);
    for (Control control : loop.getLatency() > 0 ? problem.controls() : List.<Control>of()) {
      if (control.previous.isEmpty()) {
        faults.add(
            ControllerReader.PATH + ".controls." + control.name() + ".previous",
            "is needed under a latency: it says where the input stands until the first answer takes effect");
      }
    }
    return new Controller.Loop(
        Map.copyOf(loop.getSafeInputsMap()),
        loop.getRefuseInfeasible(),
        loop.getLatency(),
        withoutPreview(loop, problem, tree, faults));
  }

  /** That of a controller, or of a simulated plant. */
  static void checkLatency(double latency, String field, ControlProblem problem, Faults faults) {
    double period = problem.grid().length(0);
    if (latency == 0 || !faults.requirePositive(field, latency)) {
      return;
    }
    if (latency > period * (1 + 1e-9) && faults.isEmpty()) {
      faults.add(
          field,
          "is longer than the sample period of "
              + Words.number(period)
              + ": write a longer one into the model with delay()");
    }
    problem.plant().requireWholePeriods(field, latency);
    if (!problem.unknowns().isEmpty() || problem.controls().stream().anyMatch(Control::isLinear)) {
      faults.add(field, "needs decisions that are held: no linear inputs, and no 'unknowns'");
    }
  }

  private static Set<String> withoutPreview(
      LoopOptions loop, ControlProblem problem, @Nullable ScenarioTree tree, Faults faults) {
    List<String> known =
        problem.plant().channels().stream()
            .filter(channel -> !channel.isFree())
            .map(Channel::name)
            .filter(name -> !Names.isMemory(name) && !name.endsWith(Previews.EXPRESSION))
            .toList();
    Set<String> names = new LinkedHashSet<>();
    for (int i = 0; i < loop.getNoPreviewCount() && !faults.isFull(); i++) {
      String field = PATH + ".no_preview[" + i + "]";
      for (String name : Names.select(loop.getNoPreview(i), known)) {
        if (!known.contains(name)) {
          faults.add(field, Words.unknown("signal", name, known));
        } else if (tree != null && tree.replaces(name)) {
          faults.add(field, ScenarioTree.REPLACED);
        }
        names.add(name);
      }
    }
    return names;
  }
}
