package dev.saltus.engine.deadtime;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.DelayForm;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Words;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Chooses what stands for each delay of a plant, and notes what cannot be had. */
final class MemoryChoice {
  /**
   * A fixed step is at most this many time constants. Longer ones are stable, but not under
   * feedback.
   */
  private static final double LONGEST_STEP = 1;

  /** Each interval of a free grid costs a state, and the solver the cube of those. */
  private static final int MOST_BUFFERED = 60;

  /** The slot in the new plant, once a memory has asked for it. */
  @Nullable Node intervalLength;

  private final Plant plant;
  private final Horizon horizon;
  private final Faults faults;
  private final String path;
  private final BitSet unknownSlots = new BitSet();

  MemoryChoice(Plant exact, Horizon horizon, Faults faults) {
    this.plant = exact;
    this.horizon = horizon;
    this.faults = faults;
    this.path = exact.scenario().path();
    horizon.unknowns().stream()
        .map(exact.parameterSlots()::get)
        .filter(Objects::nonNull)
        .forEach(unknownSlots::set);
  }

  Memory of(Delay delay) {
    Channel channel = delay.channel();
    boolean decidedTime = delay.time().slots().intersects(unknownSlots);
    Past past = plant.scenario().past().get(delay.name());
    if (channel != null
        && channel.valueSlot() < 0
        && !(decidedTime && (past != null || plant.isDiscrete()))) {
      return new ShiftedFormula(plant.startTime(), delay.length(), past);
    }
    if (decidedTime && (plant.isDiscrete() || delay.length() == 0)) {
      faults.add(
          path + ".unknowns",
          "the time of "
              + delay.describe()
              + " can be decided only in continuous time, from a guess above 0");
    }
    if (channel != null && !channel.isFree() && !decidedTime) {
      boolean slopes =
          past != null && past.arcs().stream().anyMatch(arc -> arc.first() != arc.last());
      return new ShiftedSignal(delay.length(), channel.isRamp() || slopes);
    }
    requireKnownStart(delay);
    if (plant.isDiscrete() || delay.length() == 0) {
      return new ShiftRegister(
          (int) Math.rint(delay.length() / plant.samplePeriod()), plant.samplePeriod());
    }
    if (channel != null && horizon.fixed() && !decidedTime) {
      return new InputRing(
          horizon.nodeArray(), delay.length(), channel.isRamp(), plant.startTime());
    }
    int intervals = horizon.nodes().size() - 1;
    boolean held = channel != null && channel.isFree() && !channel.isRamp();
    if (held
        && horizon.equal()
        && horizon.step() == 0
        && !decidedTime
        && intervals <= MOST_BUFFERED) {
      return new InputBuffer(intervals, plant.startTime(), delay.length(), this::intervalLength);
    }
    return new LegendreMemory(terms(delay), delay.length());
  }

  private Node intervalLength(DelayForm.Parts parts) {
    if (intervalLength == null) {
      intervalLength = parts.newSlot("the interval's length", horizon.nodes().get(1));
    }
    return intervalLength;
  }

  private void requireKnownStart(Delay delay) {
    BitSet read = delay.source().slots();
    for (Channel input : plant.inputs()) {
      boolean known =
          horizon.previous().containsKey(input.name())
              || plant.scenario().past().containsKey(delay.name());
      if (input.isFree() && read.get(input.valueSlot()) && !known) {
        faults.add(
            path + ".controls." + input.name() + ".previous",
            "is needed, since " + delay.describe() + " reads the input before the start");
      }
    }
    for (int i = plant.stateCount(); i < plant.stateCount() + plant.algebraicCount(); i++) {
      if (read.get(Plant.FIRST_STATE_SLOT + i)) {
        String name = Words.quote(plant.outputs().get(i).name());
        faults.add(
            "model",
            "optimal control cannot delay the algebraic variable "
                + name
                + ", as "
                + delay.describe()
                + " does");
      }
    }
  }

  private int terms(Delay delay) {
    double stable = LONGEST_STEP * delay.length() / (LegendreMemory.STIFFNESS * horizon.step());
    if (delay.length() < horizon.step() / 2) {
      faults.add(
          path + ".integrator.steps",
          "the steps are too long for " + delay.describe() + ": take more, or leave out rk4");
    }
    return (int) Math.max(1, Math.min(LegendreMemory.MOST_TERMS, stable));
  }
}
