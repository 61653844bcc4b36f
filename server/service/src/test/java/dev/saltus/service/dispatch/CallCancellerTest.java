package dev.saltus.service.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class CallCancellerTest {
  private static final Duration AT_ONCE = Duration.ofNanos(-1);

  private final CallCanceller canceller = new CallCanceller(Duration.ofHours(1));

  @Test
  void aWorkerIsStuckOnlyWhileItWorksOnAfterACancellation() {
    Thread stuck =
        canceller.run(
            budget -> {
              assertThat(canceller.stuckFor(AT_ONCE)).isNull();
              canceller.cancel();
              assertThat(canceller.stuckFor(Duration.ofHours(1))).isNull();
              return canceller.stuckFor(AT_ONCE);
            });

    assertThat(stuck).isSameAs(Thread.currentThread());
    assertThat(canceller.stuckFor(AT_ONCE)).isNull();
    assertThat(Thread.interrupted()).as("an interrupt left for the next call").isFalse();
  }

  @Test
  void aLateCancellationInterruptsNobody() {
    canceller.run(budget -> "done");
    canceller.cancel();
    assertThat(Thread.interrupted()).isFalse();
  }
}
