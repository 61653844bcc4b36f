package dev.saltus.internal;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.MapEntry;
import com.google.protobuf.Message;
import dev.saltus.v1.Experiment;
import dev.saltus.v1.Model;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** Finds the signals and experiments that hold a table, wherever a task has them. */
public final class DataHolders {
  private DataHolders() {}

  /** Each {@link Signal} and {@link Experiment} with a table, by its field path. */
  public static Map<String, Message> of(Message root, String path) {
    Map<String, Message> found = new LinkedHashMap<>();
    var unused =
        replace(
            root,
            path,
            (field, holder) -> {
              found.put(field, holder);
              return holder;
            });
    return found;
  }

  /** Fixes the date at which {@code t} is 0, so that a part of the signals gives the same one. */
  public static <M extends Message> M startingAt(M message, String startDate) {
    return startDate.isEmpty()
        ? message
        : replace(
            message,
            "",
            (path, holder) -> holder instanceof Signal signal ? dated(signal, startDate) : holder);
  }

  private static Signal dated(Signal signal, String startDate) {
    Signal.Builder dated = signal.toBuilder();
    dated
        .getDataBuilder()
        .getColumnsBuilderList()
        .forEach(column -> column.setStartDate(startDate));
    return dated.build();
  }

  /** The message with each such holder replaced. An experiment comes after its own signals. */
  @SuppressWarnings("unchecked") // A message's builder makes messages of its own class.
  public static <M extends Message> M replace(
      M message, String path, BiFunction<String, Message, Message> change) {
    if (message instanceof Model || message instanceof Table) {
      return message;
    } else if (message instanceof Signal signal) {
      return signal.hasData() ? (M) change.apply(path, signal) : message;
    }
    Message result = message;
    for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
      if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
          && (field.isRepeated() || message.hasField(field))) {
        Object before = message.getField(field);
        Object after = replaceIn(before, pathOf(message, path, field), change);
        result = after == before ? result : result.toBuilder().setField(field, after).build();
      }
    }
    return (M) (result instanceof Experiment ? change.apply(path, result) : result);
  }

  private static String pathOf(Message message, String path, FieldDescriptor field) {
    if (message instanceof MapEntry) {
      return path;
    }
    return path.isEmpty() ? field.getName() : path + "." + field.getName();
  }

  @SuppressWarnings("ReferenceEquality") // It tells what changed without comparing whole tables.
  private static Object replaceIn(
      Object value, String path, BiFunction<String, Message, Message> change) {
    if (!(value instanceof List<?> items)) {
      return replace((Message) value, path, change);
    }
    List<Message> replaced = new ArrayList<>();
    boolean changed = false;
    for (Object item : items) {
      String step =
          item instanceof MapEntry<?, ?> entry ? "." + entry.getKey() : "[" + replaced.size() + "]";
      Message after = replace((Message) item, path + step, change);
      changed |= after != item;
      replaced.add(after);
    }
    return changed ? replaced : value;
  }
}
