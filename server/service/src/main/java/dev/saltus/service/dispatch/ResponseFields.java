package dev.saltus.service.dispatch;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.saltus.v1.Termination;
import org.jspecify.annotations.Nullable;

/** Reads what the responses of all methods have in common, by the schema's field names. */
public final class ResponseFields {
  private ResponseFields() {}

  /** How the work ended, or null if this response is progress or does not say. */
  public static @Nullable Termination termination(Message response) {
    return field(outcome(response), "termination") instanceof Termination found ? found : null;
  }

  /** The optimiser's iterations, or 0 if the response counts none. */
  public static int iterations(Message response) {
    Message outcome = outcome(response);
    Message report = field(outcome, "optimization") instanceof Message inner ? inner : outcome;
    return field(report, "iterations") instanceof Integer count ? count : 0;
  }

  /** Adds the cause to an ending for lack of time, which the engine knows only as a budget. */
  @SuppressWarnings("unchecked") // A message's builder makes messages of its own class.
  static <R extends Message> R explainTimeLimit(R response, String cause) {
    Termination ending = termination(response);
    if (ending == null || ending.getReason() != Termination.Reason.REASON_TIME_LIMIT) {
      return response;
    }
    String detail = ending.getDetail().replaceFirst("\\.$", "");
    Termination explained =
        ending.toBuilder().setDetail(detail.isEmpty() ? cause : detail + "; " + cause).build();
    Message outcome = with(outcome(response), "termination", explained);
    return (R) (field(response, "result") == null ? outcome : with(response, "result", outcome));
  }

  private static Message outcome(Message response) {
    return field(response, "result") instanceof Message result ? result : response;
  }

  private static @Nullable Object field(Message message, String name) {
    FieldDescriptor field = message.getDescriptorForType().findFieldByName(name);
    return field == null || field.isRepeated() || !message.hasField(field)
        ? null
        : message.getField(field);
  }

  private static Message with(Message message, String name, Message value) {
    return message.toBuilder()
        .setField(message.getDescriptorForType().findFieldByName(name), value)
        .build();
  }
}
