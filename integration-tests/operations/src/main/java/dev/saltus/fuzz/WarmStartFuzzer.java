package dev.saltus.fuzz;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import dev.saltus.service.task.ObserveTask;
import dev.saltus.service.task.StepTask;
import dev.saltus.v1.ObserveRequest;
import dev.saltus.v1.Observer;
import dev.saltus.v1.StepRequest;
import dev.saltus.v1.StepResponse;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/**
 * Damages a controller's warm start or an estimator's memory, and as a rule mends its checksum, so
 * that the damage reaches the solver. An answer that is marked usable must still be within bounds.
 */
public final class WarmStartFuzzer {
  private static final int HEADER_BYTES = 8;
  private static final String MODEL =
      """
      model {
        parameters { key: "k" value: 0.5 }
        inputs { name: "u" min: 0 max: 1 }
        states { name: "a" initial: "1" derivative: "u - k*sqrt(a)" min: 0.1 max: 3 }
        states { name: "b" initial: "1" derivative: "k*sqrt(a) - k*max(b, 0.5)" }
      }
      """;
  private static final String CONTROL =
      """
      control { grid { intervals: 3 end_time: 3 } minimize { integral { expression: "(b - 1.2)^2 + 0.1*u^2" } } }
      """;
  private static final String OBSERVER =
      """
      observer {
        measurement_noise { key: "b" value: 0.1 }
        process_noise { key: "a" value: 0.1 } process_noise { key: "b" value: 0.1 }
        initial_uncertainty { key: "a" value: 0.1 } initial_uncertainty { key: "b" value: 0.1 }
      }
      readings { time: 0 measurements { key: "b" value: 1 } inputs { key: "u" value: 0.5 } }
      readings { time: 1 measurements { key: "b" value: 1.1 } inputs { key: "u" value: 0.5 } }
      """;

  private static final StepTask STEP = new StepTask();
  private static final ObserveTask OBSERVE = new ObserveTask();
  private static final List<Consumer<FuzzedDataProvider>> CALLS = new ArrayList<>();

  private WarmStartFuzzer() {}

  public static void fuzzerInitialize() throws TextFormat.ParseException {
    StepRequest control = TextFormat.parse(MODEL + CONTROL, StepRequest.class);
    addSteps(control);
    addSteps(control.toBuilder().setRealTime(true).build());
    StepRequest.Builder onOff = control.toBuilder();
    onOff.getModelBuilder().getInputsBuilder(0).clearMin().clearMax().addValues(0).addValues(1);
    addSteps(onOff.build());
    for (Observer.Method method :
        List.of(
            Observer.Method.METHOD_EXTENDED,
            Observer.Method.METHOD_UNSCENTED,
            Observer.Method.METHOD_MOVING_HORIZON)) {
      ObserveRequest.Builder first =
          TextFormat.parse(MODEL + OBSERVER, ObserveRequest.class).toBuilder();
      first.getObserverBuilder().setMethod(method);
      addObservations(first.build());
    }
  }

  public static void fuzzerTestOneInput(FuzzedDataProvider input) {
    input.pickValue(CALLS).accept(input);
  }

  private static void addSteps(StepRequest first) {
    ByteString sound = Tasks.runToTheEnd(STEP, first).getWarmStart();
    CALLS.add(
        input -> {
          StepRequest.Builder next = first.toBuilder().setWarmStart(damage(sound, input));
          next.getSampleBuilder().setTime(1).putState("a", 1.1).putState("b", 1);
          StepResponse answer = Tasks.run(STEP, next.build()).orElseThrow();
          if (answer.getResult().getTermination().getUsable()) {
            double u = answer.getInputsOrThrow("u");
            if (!(u >= 0 && u <= 1)) {
              throw new IllegalStateException("a usable answer has u = " + u);
            }
          }
        });
  }

  private static void addObservations(ObserveRequest first) {
    ByteString sound = Tasks.runToTheEnd(OBSERVE, first).getMemory();
    CALLS.add(
        input -> {
          ObserveRequest.Builder next =
              first.toBuilder().setMemory(damage(sound, input)).clearReadings();
          next.addReadingsBuilder().setTime(2).putMeasurements("b", 1.2).putInputs("u", 0.5);
          Tasks.run(OBSERVE, next.build())
              .filter(answer -> answer.getTermination().getUsable())
              .filter(
                  answer ->
                      !answer.getEstimate().getStatesMap().values().stream()
                          .allMatch(Double::isFinite))
              .ifPresent(
                  answer -> {
                    throw new IllegalStateException("a usable estimate is " + answer.getEstimate());
                  });
        });
  }

  private static ByteString damage(ByteString sound, FuzzedDataProvider input) {
    if (input.consumeInt(0, 15) == 0) {
      return ByteString.copyFrom(input.consumeRemainingAsBytes());
    }
    int numbers = (sound.size() - HEADER_BYTES) / Double.BYTES;
    if (input.consumeInt(0, 7) == 0) {
      numbers = input.consumeInt(1, 2 * numbers);
    }
    int sealed = HEADER_BYTES + numbers * Double.BYTES;
    byte[] bytes = Arrays.copyOf(sound.toByteArray(), sealed + Integer.BYTES);
    ByteBuffer buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    while (input.remainingBytes() > 0) {
      int place = HEADER_BYTES + input.consumeInt(0, numbers - 1) * Double.BYTES;
      buffer.putDouble(
          place,
          input.consumeBoolean()
              ? input.consumeByte()
              : Double.longBitsToDouble(input.consumeLong()));
    }
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, sealed);
    buffer.putInt(sealed, (int) checksum.getValue());
    return ByteString.copyFrom(bytes);
  }
}
