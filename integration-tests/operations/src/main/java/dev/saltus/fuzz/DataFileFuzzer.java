package dev.saltus.fuzz;

import dev.saltus.sdk.files.DataFiles;
import dev.saltus.sdk.files.ProblemFileException;
import dev.saltus.v1.Table;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * Loads tables. An input that starts with {@code <} is the parts of a workbook, one a line, since a
 * mutated archive would seldom get past its checksums.
 */
public final class DataFileFuzzer {
  private static final List<String> PARTS =
      List.of(
          "xl/worksheets/sheet1.xml",
          "xl/workbook.xml",
          "xl/_rels/workbook.xml.rels",
          "xl/sharedStrings.xml",
          "xl/styles.xml");

  private DataFileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    Table table;
    try {
      table =
          DataFiles.read(
              Scratch.write("table", input.length > 0 && input[0] == '<' ? zip(input) : input));
    } catch (ProblemFileException expected) {
      return;
    }
    long lengths =
        table.getColumnsList().stream()
            .filter(column -> column.getDefect().isEmpty())
            .map(column -> column.getValuesCount())
            .distinct()
            .count();
    if (lengths > 1) {
      throw new IllegalStateException("the columns differ in length");
    }
  }

  static byte[] zip(byte[] parts) throws IOException {
    List<String> lines = new String(parts, StandardCharsets.ISO_8859_1).lines().toList();
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(archive)) {
      for (int i = 0; i < Math.min(lines.size(), PARTS.size()); i++) {
        zip.putNextEntry(new ZipEntry(PARTS.get(i)));
        zip.write(lines.get(i).getBytes(StandardCharsets.ISO_8859_1));
      }
    }
    return archive.toByteArray();
  }
}
