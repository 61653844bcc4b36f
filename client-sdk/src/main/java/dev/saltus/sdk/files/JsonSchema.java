package dev.saltus.sdk.files;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import com.google.protobuf.util.Values;
import dev.saltus.v1.Column;
import dev.saltus.v1.Input;
import dev.saltus.v1.LookupTable;
import dev.saltus.v1.Model;
import dev.saltus.v1.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Describes problem files in JSON Schema, draft 7. It is made from the proto files' descriptors and
 * comments when it is asked for, so it cannot fall behind them.
 */
final class JsonSchema {
  private final ProtoComments comments = new ProtoComments();
  private final Map<String, Object> definitions = new TreeMap<>();

  private JsonSchema() {}

  static String ofProblemFiles() {
    try {
      return JsonFormat.printer().print(json(new JsonSchema().root())) + "\n";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Map<String, Object> root() {
    return object(
        "$schema",
        "http://json-schema.org/draft-07/schema#",
        "title",
        "Saltus problem file",
        "type",
        "object",
        "if",
        object(
            "anyOf",
            Conveniences.MARKS_OF_A_MODEL.stream()
                .map(mark -> object("required", List.of(mark)))
                .toList(),
            "not",
            object("required", List.of("model"))),
        "then",
        reference(Model.getDescriptor()),
        "else",
        reference(Problem.getDescriptor()),
        "definitions",
        definitions);
  }

  private Map<String, Object> reference(Descriptor type) {
    if (definitions.putIfAbsent(type.getFullName(), Map.of()) == null) {
      definitions.put(type.getFullName(), message(type));
    }
    return object("$ref", "#/definitions/" + type.getFullName());
  }

  private Map<String, Object> message(Descriptor type) {
    List<Object> forms = new ArrayList<>(List.of(fields(type)));
    if (Conveniences.livesInFile(type)) {
      forms.add(object("type", "string", "description", "A file, relative to this one."));
    }
    Conveniences.mainField(type).ifPresent(field -> forms.add(bare(field)));
    Conveniences.mainList(type).ifPresent(field -> forms.add(field(field)));
    return object("description", comments.of(type), "anyOf", forms);
  }

  private Object bare(FieldDescriptor main) {
    return Conveniences.isMessage(main) ? object("type", "string") : single(main);
  }

  private Map<String, Object> fields(Descriptor type) {
    Map<String, Object> properties = new LinkedHashMap<>();
    Map<String, Object> otherSpellings = new LinkedHashMap<>();
    for (FieldDescriptor field : type.getFields()) {
      String comment = comments.of(field);
      // Draft 7 ignores a description that stands beside a $ref.
      properties.put(
          field.getName(), object("description", comment, "allOf", List.of(field(field))));
      if (!field.getJsonName().equals(field.getName())) {
        // As a pattern it is accepted, but not offered.
        otherSpellings.put("^" + field.getJsonName() + "$", field(field));
      }
    }
    if (type.equals(Problem.getDescriptor()) || type.equals(Model.getDescriptor())) {
      otherSpellings.put("^\\$schema$", object("type", "string"));
    }
    Map<String, Object> schema =
        object(
            "type",
            List.of("object", "null"),
            "properties",
            properties,
            "patternProperties",
            otherSpellings,
            "additionalProperties",
            false);
    if (!type.getRealOneofs().isEmpty()) {
      schema.put("dependencies", exclusions(type));
    }
    return schema;
  }

  private static Map<String, Object> exclusions(Descriptor type) {
    Map<String, Object> exclusions = new LinkedHashMap<>();
    for (OneofDescriptor oneof : type.getRealOneofs()) {
      for (FieldDescriptor field : oneof.getFields()) {
        Map<String, Object> rivals = new LinkedHashMap<>();
        oneof.getFields().stream()
            .filter(rival -> !rival.equals(field))
            .forEach(rival -> rivals.put(rival.getName(), false));
        exclusions.put(field.getName(), object("properties", rivals));
      }
    }
    return exclusions;
  }

  /** A field in its own shape, or in those of {@link Shorthands}. */
  private Map<String, Object> field(FieldDescriptor field) {
    if (field.isMapField()) {
      return object("type", List.of("object", "null"), "additionalProperties", mapValue(field));
    }
    if (!field.isRepeated()) {
      return single(field);
    }
    Map<String, Object> list = object("type", List.of("array", "null"), "items", single(field));
    if (Shorthands.is(field, Input.getDescriptor(), "values")) {
      return anyOf(list, object("type", "object", "additionalProperties", single(field)));
    }
    if (Shorthands.is(field, LookupTable.getDescriptor(), "values")) {
      return anyOf(list, arrayOf(arrayOf(single(field))));
    }
    return Shorthands.takesOne(field) ? anyOf(list, single(field)) : list;
  }

  private Map<String, Object> mapValue(FieldDescriptor map) {
    Map<String, Object> value = single(map.getMessageType().findFieldByNumber(2));
    if (!Shorthands.takesArrays(map)) {
      return value;
    }
    Map<String, Object> values = anyOf(value, arrayOf(anyOf(value, object("type", "array"))));
    if (!Shorthands.is(map, Model.getDescriptor(), "parameters")) {
      return values;
    }
    Map<String, Object> text = object("type", List.of("string", "number"));
    return anyOf(
        values,
        object(
            "type",
            "object",
            "required",
            List.of("value"),
            "additionalProperties",
            false,
            "properties",
            object("value", values, "unit", text, "description", text)));
  }

  private static Map<String, Object> anyOf(Object first, Object second) {
    return object("anyOf", List.of(first, second));
  }

  private static Map<String, Object> arrayOf(Object items) {
    return object("type", "array", "items", items);
  }

  private Map<String, Object> single(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case MESSAGE -> reference(field.getMessageType());
      case ENUM -> choice(field.getEnumType());
      case STRING -> object("type", List.of("string", "number"));
      case BYTE_STRING -> object("type", "string");
      case BOOLEAN -> object("type", "boolean");
      case INT, LONG -> whole(field);
      case FLOAT, DOUBLE -> number(field);
    };
  }

  private static Map<String, Object> whole(FieldDescriptor field) {
    Map<String, Object> schema =
        object("type", List.of("integer", "string"), "pattern", "^-?\\d+$");
    if (field.getType() == FieldDescriptor.Type.UINT32
        || field.getType() == FieldDescriptor.Type.UINT64) {
      schema.put("minimum", 0);
    }
    return schema;
  }

  /** To JSON an infinity is a string, and to YAML 1.1 so is 1e-3. */
  private static Map<String, Object> number(FieldDescriptor field) {
    boolean cell = field.getContainingType().equals(Column.getDescriptor());
    return object(
        "type",
        cell ? List.of("number", "string", "null") : List.of("number", "string"),
        "pattern",
        "^[-+]?((\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?|[Ii]nf(inity)?|[Nn]a[Nn])$");
  }

  private Map<String, Object> choice(EnumDescriptor type) {
    List<Object> forms = new ArrayList<>();
    List<String> patterns = new ArrayList<>();
    for (EnumValueDescriptor value : type.getValues()) {
      if (value.getNumber() != 0) {
        forms.add(
            object("const", Conveniences.shortName(value), "description", comments.of(value)));
      }
      patterns.add(anyCase(Conveniences.shortName(value)));
    }
    String prefix = anyCase(Conveniences.snakeCase(type.getName()) + "_");
    forms.add(
        object(
            "type",
            "string",
            "pattern",
            "^(" + prefix + ")?(" + String.join("|", patterns) + ")$"));
    return object("anyOf", forms);
  }

  private static String anyCase(String word) {
    return word.chars()
        .mapToObj(Character::toString)
        .map(c -> c.matches("[a-z]") ? "[" + c + c.toUpperCase(Locale.ROOT) + "]" : c)
        .collect(Collectors.joining());
  }

  private static Map<String, Object> object(Object... keysAndValues) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      object.put((String) keysAndValues[i], keysAndValues[i + 1]);
    }
    return object;
  }

  private static Value json(Object value) {
    if (value instanceof Map<?, ?> map) {
      Struct.Builder struct = Struct.newBuilder();
      map.forEach((key, item) -> struct.putFields((String) key, json(item)));
      return Values.of(struct.build());
    }
    if (value instanceof List<?> list) {
      return Values.of(list.stream().map(JsonSchema::json).toList());
    }
    if (value instanceof Boolean truth) {
      return Values.of(truth);
    }
    return value instanceof Integer number ? Values.of(number) : Values.of((String) value);
  }
}
