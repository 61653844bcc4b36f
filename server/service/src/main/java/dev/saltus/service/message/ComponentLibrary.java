package dev.saltus.service.message;

import com.google.protobuf.TextFormat;
import dev.saltus.v1.Model;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/** The types of component that every model can name. */
final class ComponentLibrary {
  /** Holds them as its {@code component_types}. */
  static final Model MODEL = load();

  private ComponentLibrary() {}

  private static Model load() {
    try (InputStream in = ComponentLibrary.class.getResourceAsStream("library.txtpb")) {
      byte[] text = Objects.requireNonNull(in).readAllBytes();
      return TextFormat.parse(new String(text, StandardCharsets.UTF_8), Model.class);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
