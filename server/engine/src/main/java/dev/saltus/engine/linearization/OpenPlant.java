package dev.saltus.engine.linearization;

import dev.saltus.engine.expression.Differentiator;
import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.expression.Node;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.DelayForm;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.Signal;
import dev.saltus.engine.pwa.Coordinate;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A plant whose inputs are cut from their signals, so that each is a slot that can be set and
 * differentiated by. A <i>point</i> holds its states and then its inputs.
 */
public final class OpenPlant {
  private static final int MOST_SHOWN = 12;

  /** The plant as the task gave it, with its signals. */
  public final Plant driven;

  public final Plant plant;
  public final FunctionCompiler compiler;
  public final List<Coordinate> coordinates;
  public final List<String> names;
  public final int states;

  /** The slot of each coordinate. */
  public final int[] slots;

  /** The slots that vary continuously: real coordinates and algebraic variables. */
  public final BitSet realSlots = new BitSet();

  public OpenPlant(Plant driven, FunctionCompiler compiler, Faults faults) {

    this.driven = driven;
    this.compiler = compiler;
    this.plant =
        new Plant(
            driven.model(),
            driven.scenario().withoutInputs(),
            DelayForm.AT_REST,
            compiler.limits(),
            faults);
    this.coordinates = Coordinate.of(plant.model());
    this.names = coordinates.stream().map(Coordinate::name).toList();
    this.states = plant.stateCount();
    this.slots =
        IntStream.concat(
                IntStream.range(0, states).map(i -> Plant.FIRST_STATE_SLOT + i),
                plant.inputs().stream().mapToInt(Channel::valueSlot))
            .toArray();
    for (int j = 0; j < slots.length; j++) {
      realSlots.set(slots[j], coordinates.get(j).isReal());
    }
    realSlots.set(algebraicSlot(0), algebraicSlot(plant.algebraicCount()));
  }

  /** Notes a fault, and throws, unless the plant has dynamics that matrices can stand for. */
  public void requireMatrices(Faults faults) {
    if (states == 0 || !plant.delays().isEmpty()) {
      faults.add(
          "model",
          states == 0
              ? "an affine model needs at least one state"
              : "an affine model cannot hold the dead time of "
                  + plant.delays().get(0).describe()
                  + ": write it as a chain of lags");
      faults.throwIfAny();
    }
  }

  /** The path of one of the task's fields. */
  public String field(String name) {
    return plant.scenario().path() + "." + name;
  }

  public int algebraicSlot(int index) {
    return Plant.FIRST_STATE_SLOT + states + index;
  }

  /** A coordinate's place, or -1 after noting a fault. */
  public int indexOf(String name, String field, Faults faults) {
    int index = names.indexOf(name);
    if (index < 0 && !faults.isFull()) {
      faults.add(field, Words.unknown("state or input", name, names));
    }
    return index;
  }

  /** Whether the task gives a coordinate a value at the start. */
  public boolean isGiven(int coordinate) {
    return coordinate < states || !driven.inputs().get(coordinate - states).isFree();
  }

  /**
   * A frame at the start: initial states, guesses and signals. An input without a signal is in the
   * middle of its bounds, or as near to zero as they allow.
   */
  public double[] startFrame() {
    double[] frame = frameAt(plant, plant.startTime());
    double[] initial = evaluate(plant.initial(), frame);
    System.arraycopy(initial, 0, frame, Plant.FIRST_STATE_SLOT, initial.length);
    double[] signals = inputsAt(plant.startTime());
    for (int j = states; j < slots.length; j++) {
      Coordinate input = coordinates.get(j);
      if (isGiven(j)) {
        frame[slots[j]] = signals[j - states];
      } else if (!input.isReal()) {
        frame[slots[j]] = input.values().get(0);
      } else if (input.isBounded()) {
        frame[slots[j]] = (input.min() + input.max()) / 2;
      } else {
        frame[slots[j]] = Math.max(input.min(), Math.min(input.max(), 0));
      }
    }
    return frame;
  }

  /** The inputs' signals at a time. */
  double[] inputsAt(double time) {
    return evaluate(driven.inputs().stream().map(Channel::node).toList(), frameAt(driven, time));
  }

  private static double[] frameAt(Plant plant, double time) {
    double[] frame = plant.frame();
    frame[Plant.TIME_SLOT] = time;
    for (Channel channel : plant.channels()) {
      if (channel.signal() instanceof Signal.Samples samples) {
        frame[channel.valueSlot()] = samples.valueAt(time);
      }
    }
    return frame;
  }

  /** The values of some expressions. Plain numbers and slots stay out of the compiled code. */
  public double[] evaluate(List<Node> nodes, double[] frame) {
    List<Node> formulas = nodes.stream().filter(node -> !node.arguments().isEmpty()).toList();
    double[] computed = {};
    if (!formulas.isEmpty()) {
      Kernel kernel = compiler.values(formulas);
      computed = kernel.newOutput();
      kernel.evaluate(frame, computed);
    }
    double[] values = new double[nodes.size()];
    for (int i = 0, next = 0; i < values.length; i++) {
      Node node = nodes.get(i);
      values[i] =
          switch (node.op()) {
            case CONSTANT -> node.value();
            case VARIABLE -> frame[node.slot()];
            default -> computed[next++];
          };
    }
    return values;
  }

  public double[] point(double[] frame) {
    return IntStream.of(slots).mapToDouble(slot -> frame[slot]).toArray();
  }

  /** The states, the inputs and the algebraic variables by name. */
  Map<String, Double> named(double[] frame) {
    Map<String, Double> values = new LinkedHashMap<>();
    for (int j = 0; j < slots.length; j++) {
      values.put(names.get(j), frame[slots[j]]);
    }
    for (int k = 0; k < plant.algebraicCount(); k++) {
      values.put(plant.model().algebraics().get(k).name(), frame[algebraicSlot(k)]);
    }
    return values;
  }

  /** The laws, and then the algebraic equations. */
  public List<Node> motion() {
    return Stream.concat(plant.laws().stream(), plant.residuals().stream()).toList();
  }

  /** What to call an entry of {@link #motion}. */
  public String label(int row) {
    return row >= states
        ? "the equation of " + plant.model().algebraics().get(row - states).name()
        : (plant.isDiscrete() ? "the next value of " : "the derivative of ") + names.get(row);
  }

  public boolean motionReads(int slot) {
    return slotsUnder(motion()).get(slot);
  }

  /** The slots whose values the slopes of the motion, or of more expressions, depend on. */
  public BitSet nonlinearSlots(List<Node> more) {
    List<Node> roots = Stream.concat(motion().stream(), more.stream()).toList();
    int[] all = IntStream.concat(IntStream.of(slots), realSlots.stream()).distinct().toArray();
    List<Node> shaping = new ArrayList<>();
    Differentiator.gradients(plant.graph(), roots, all)
        .forEach(row -> shaping.addAll(row.values()));
    Node.inOrder(roots).stream()
        .filter(node -> node.op().isSwitch() || node.op().isStaircase())
        .forEach(shaping::add);
    BitSet found = slotsUnder(shaping);
    if (!found.get(algebraicSlot(0), algebraicSlot(plant.algebraicCount())).isEmpty()) {
      found.or(slotsUnder(plant.residuals()));
    }
    return found;
  }

  static BitSet slotsUnder(List<Node> roots) {
    BitSet slots = new BitSet();
    Node.inOrder(roots)
        .forEach(node -> slots.set(node.firstSlotRead(), node.firstSlotRead() + node.slotsRead()));
    return slots;
  }

  /** The first few coordinates of a frame, for a message. */
  public String describe(double[] frame) {
    return IntStream.range(0, Math.min(slots.length, MOST_SHOWN))
        .mapToObj(j -> names.get(j) + " = " + Words.number(frame[slots[j]]))
        .collect(Collectors.joining(", ", "", slots.length > MOST_SHOWN ? " and so on" : ""));
  }
}
