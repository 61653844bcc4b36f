package dev.saltus.service.warmup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.saltus.service.dispatch.Rpc;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class WarmUpTest {
  @Test
  void everyCallGivesAUsableAnswer() throws IOException {
    try (WarmUp warmUp = new WarmUp()) {
      assertThat(WarmUpCalls.all())
          .isNotEmpty()
          .allSatisfy(
              call -> assertThatNoException().isThrownBy(() -> call.accept(warmUp.channel())));
    }
  }

  @Test
  void everyMethodHasACall() {
    assertThat(Rpc.all()).allSatisfy(rpc -> assertThat(WarmUpCalls.of(rpc)).isNotEmpty());
  }

  @Test
  void aWarmUpThatMustAlwaysYieldStillEndsInTime() throws Exception {
    try (WarmUp warmUp = new WarmUp()) {
      assertThat(warmUp.run(Duration.ofMillis(200), () -> true)).isFalse();
    }
  }
}
