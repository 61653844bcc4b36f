package dev.saltus.engine.deadtime;

import dev.saltus.engine.expression.Node;
import dev.saltus.engine.history.Past;
import dev.saltus.engine.model.Channel;
import dev.saltus.engine.model.Delay;
import dev.saltus.engine.model.DelayForm;
import dev.saltus.engine.model.Signal;
import java.util.List;
import java.util.function.IntFunction;

/** A given signal, which is simply played later. It is exact. */
record ShiftedSignal(double length, boolean linear) implements Memory {
  @Override
  public int size() {
    return 0;
  }

  @Override
  public Node build(
      Delay delay, List<Node> states, IntFunction<Channel> signals, DelayForm.Parts parts) {
    return signals.apply(0).node();
  }

  @Override
  public List<Signal.Samples> signals(double time, Past known) {
    return List.of(Signal.Samples.delayed(known, length, linear));
  }
}
