package dev.saltus.service.message;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import dev.saltus.internal.Scenario;
import dev.saltus.v1.Observer;
import dev.saltus.v1.Problem;
import dev.saltus.v1.Simulation;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ScenarioTest {
  /** The schema keeps the numbers up to this one for the scenario. */
  private static final int LAST_SHARED_FIELD = 15;

  private static final String OF_AN_OBSERVER =
      """
      parameters {key: "k" value: 1} initial_state {key: "x" value: 2} initial_mode: "on"
      inputs {key: "u" value {value: '3'}} integrator {steps: 4} constants {key: "c" value: 5}
      start_time: 0 resume_from {time: 7}
      """;
  private static final String OF_A_TASK = OF_AN_OBSERVER + "signals {key: 'r' value {value: '6'}}";

  static List<FieldDescriptor> tasks() {
    return Problem.getDescriptor().getOneofs().get(0).getFields();
  }

  @ParameterizedTest
  @MethodSource("tasks")
  void everySharedFieldOfEveryTaskGoesOutAndIn(FieldDescriptor task) throws Exception {
    Problem full = TextFormat.parse(task.getName() + " {" + OF_A_TASK + "}", Problem.class);
    Problem empty = TextFormat.parse(task.getName() + " {}", Problem.class);

    assertThat(((Message) full.getField(task)).getAllFields().keySet())
        .containsExactlyInAnyOrderElementsOf(
            task.getMessageType().getFields().stream()
                .filter(field -> field.getNumber() <= LAST_SHARED_FIELD)
                .toList());
    assertThat(Scenario.of(full).mergeInto(empty.toBuilder()).build()).isEqualTo(full);
    assertThat(Scenario.of(empty).mergeInto(full.toBuilder()).build()).isEqualTo(full);
  }

  @Test
  void anObserverHasAllButSignals() throws Exception {
    Scenario scenario = Scenario.of(TextFormat.parse(OF_AN_OBSERVER, Observer.class));

    assertThat(scenario.mergeInto(Simulation.newBuilder()).build())
        .isEqualTo(TextFormat.parse(OF_AN_OBSERVER, Simulation.class));
  }
}
