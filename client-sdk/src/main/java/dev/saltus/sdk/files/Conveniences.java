package dev.saltus.sdk.files;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.saltus.v1.FittedParameters;
import dev.saltus.v1.Model;
import dev.saltus.v1.Signal;
import dev.saltus.v1.Table;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What a problem file may write more briefly than protobuf's JSON does, by the schema alone. */
final class Conveniences {
  /** A file with one of these at its top, and no 'model', is a model. */
  static final List<String> MARKS_OF_A_MODEL =
      List.of("states", "components", "definitions", "algebraics");

  private Conveniences() {}

  /** Whether a string in place of this message names a file. */
  static boolean livesInFile(Descriptor type) {
    return type.equals(Model.getDescriptor())
        || type.equals(Table.getDescriptor())
        || type.equals(FittedParameters.getDescriptor());
  }

  /** The field that a bare string or number fills: the first, if it can take one. */
  static Optional<FieldDescriptor> mainField(Descriptor type) {
    return Optional.ofNullable(type.findFieldByNumber(1))
        .filter(field -> !livesInFile(type) && !field.isRepeated())
        .filter(field -> !isMessage(field) || livesInFile(field.getMessageType()));
  }

  /** The field that a bare list fills: a signal's values, or else the first if it is a list. */
  static Optional<FieldDescriptor> mainList(Descriptor type) {
    if (type.equals(Signal.getDescriptor())) {
      return Optional.of(type.findFieldByNumber(Signal.VALUES_FIELD_NUMBER));
    }
    return Optional.ofNullable(type.findFieldByNumber(1))
        .filter(field -> !livesInFile(type) && field.isRepeated() && !field.isMapField());
  }

  static boolean isMessage(FieldDescriptor field) {
    return field.getJavaType() == FieldDescriptor.JavaType.MESSAGE;
  }

  /** {@code rk4} for {@code METHOD_RK4}. */
  static String shortName(EnumValueDescriptor value) {
    String prefix = snakeCase(value.getType().getName()) + "_";
    String name = value.getName().toLowerCase(Locale.ROOT);
    return name.startsWith(prefix) ? name.substring(prefix.length()) : name;
  }

  static String snakeCase(String camelCase) {
    return camelCase.replaceAll("(?<=[a-z0-9])(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
  }
}
