package dev.saltus.engine.language;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.Limits;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What other tools' habits are told. */
class HintsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "u(t - 5); write delay(u, 5)",
        "u(t - k); write delay(u, k)",
        "x(t); write just x",
        "k(x + 1); write k*(...)",
        "x[0]; 'x' is not an array",
        "y[0]; declare y[i] with 'each: i in 1..n'",
        "np.exp(x); write 'exp'",
        "math.pi; write pi",
        "ca.if_else(x > 0, 1, 2); write if(condition, a, b)",
        "np.arctan2(x, u); write 'atan2'",
        "np.clip(x, 0, 1); write clamp(x, least, greatest)",
        "x > 0 ? 1 : 2; write if(condition, a, b)",
        "1 if x > 0 else 2; write if(condition, a, b)",
        "if x > 0 then 1 else 2; write if(condition, a, b)",
        "x > 0 && u > 0; write 'and'",
        "x > 0 || u > 0; write 'or'",
        "x ~= 0; write '!='",
        "x.^2; write '^'",
        "x'; write der(x)",
        "time; write t",
        "sum(x); sum(i in 1..n, x[i])"
      })
  void theSpellingHereIsShown(String derivative, String hint) {
    ModelSpec model =
        ModelSpec.builder().parameter("k", 1).input("u").state("x", "0", derivative).build();
    Faults faults = new Faults();
    var unused =
        new Plant(model, ScenarioSpec.builder("simulate").build(), Limits.defaults(), faults);

    assertThatThrownBy(faults::throwIfAny).hasMessageContaining(hint);
  }
}
