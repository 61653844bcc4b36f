package dev.saltus.engine.deadtime;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.DelayForm;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** In discrete time, a state for each period of the delay. It is exact. */
record ShiftRegister(int size, double period) implements Memory {
  @Override
  public Node build(
      Delay delay, List<Node> states, IntFunction<Channel> signals, DelayForm.Parts parts) {
    Node newer = delay.source();
    for (Node state : states) {
      parts.setLaw(state, newer);
      newer = state;
    }
    return newer;
  }

  @Override
  public double[] states(double time, Past past) {
    // Just after each update, so that rounding cannot pick the value before it.
    return IntStream.rangeClosed(1, size)
        .mapToDouble(age -> past.valueAt(time - (age - 1e-9) * period))
        .toArray();
  }
}
