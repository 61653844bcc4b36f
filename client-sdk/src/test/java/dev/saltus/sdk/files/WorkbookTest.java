package dev.saltus.sdk.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.saltus.v1.Table;
import dev.saltus.v1.TableFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WorkbookTest {
  private static final String LOG =
      """
      <worksheet><sheetData>
      <row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2" t="inlineStr"><is><t>y</t></is></c></row>
      <row r="3"><c r="B3" s="1"><v>45352.999988425923</v></c><c r="C3" s="2"><v>1.234</v></c></row>
      <row r="4"><c r="B4" s="1"><v>45353</v></c><c r="C4" t="e"><v>#N/A</v></c></row>
      <row r="6"><c r="B6" s="1"><v>45353.5</v></c><c r="C6"><f>1+1</f><v>2</v></c></row>
      </sheetData></worksheet>
      """;
  private static final String EMPTY = "<worksheet><sheetData/></worksheet>";

  @TempDir Path folder;
  private int dateFormat = 22;
  private String properties = "";

  private Path workbook(String first, String second) throws IOException {
    Map<String, String> parts =
        Map.of(
            "xl/workbook.xml",
            """
            <workbook xmlns:r="r">%s<sheets><sheet name="Notes" r:id="a"/><sheet name="Run" r:id="b"/>
            </sheets></workbook>\
            """
                .formatted(properties),
            "xl/_rels/workbook.xml.rels",
            """
            <Relationships><Relationship Id="a" Target="one.xml"/>
            <Relationship Id="b" Target="/xl/two.xml"/></Relationships>\
            """,
            "xl/sharedStrings.xml",
            "<sst><si><r><t>Ti</t></r><r><t>me</t></r><rPh><t>x</t></rPh></si></sst>",
            "xl/styles.xml",
            """
            <styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]0.0 &quot;days&quot;"/>
            </numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="%d"/><xf numFmtId="164"/></cellXfs></styleSheet>\
            """
                .formatted(dateFormat),
            "xl/one.xml",
            first,
            "xl/two.xml",
            second);
    Path file = folder.resolve("log.xlsx");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      for (Map.Entry<String, String> part : parts.entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(UTF_8));
      }
    }
    return file;
  }

  @Test
  void readsTheOnlySheetWithNumbers() throws IOException {
    Table table = DataFiles.read(workbook(EMPTY, LOG));

    assertThat(table.getColumns(1).getName()).isEqualTo("Time");
    assertThat(table.getColumns(1).getValuesList()).containsExactly(0.0, 1.0, 43_201.0);
    assertThat(table.getColumns(2).getValuesList()).containsExactly(1.234, Double.NaN, 2.0);
    assertThat(table.getFileRowsList()).containsExactly(3, 4, 6);
  }

  @ParameterizedTest
  @ValueSource(ints = {27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58})
  void readsTheEastAsianFormatsOfDatesAndTimes(int format) throws IOException {
    dateFormat = format;

    assertThat(DataFiles.read(workbook(EMPTY, LOG)).getColumns(1).getValuesList())
        .containsExactly(0.0, 1.0, 43_201.0);
  }

  @Test
  void knowsBothDaysFromWhichAWorkbookCanCount() throws IOException {
    assertThat(DataFiles.read(workbook(EMPTY, LOG)).getColumns(1).getOrigin())
        .isEqualTo("2024-03-01T23:59:59");
    properties = "<workbookPr date1904=\"1\"/>";
    assertThat(DataFiles.read(workbook(EMPTY, LOG)).getColumns(1).getOrigin())
        .isEqualTo("2028-03-02T23:59:59");
  }

  @Test
  void asksWhichOfSeveralSheets() throws IOException {
    Path file = workbook(LOG.replace("1.234", "7"), LOG);

    assertThatThrownBy(() -> DataFiles.read(file)).hasMessageContainingAll("format.sheet", "Run");
    TableFormat notes = TableFormat.newBuilder().setSheet("notes").build();
    assertThat(DataFiles.read(file, notes).getColumns(2).getValues(0)).isEqualTo(7);
  }

  @Test
  void refusesZipBombs() throws IOException {
    Path file = workbook(EMPTY, "<worksheet>" + " ".repeat(40 << 20) + "</worksheet>");

    assertThatThrownBy(() -> DataFiles.read(file)).hasMessageContaining("unpacks to over");
  }

  @Test
  void expandsNoEntities() throws IOException {
    Path other = Files.writeString(folder.resolve("other.txt"), "7");
    String type = "<!DOCTYPE worksheet [<!ENTITY e SYSTEM \"" + other.toUri() + "\">]>";
    Path file = workbook(EMPTY, type + LOG.replace("1.234", "&e;"));

    assertThatThrownBy(() -> DataFiles.read(file)).hasMessageContaining("not valid XML");
  }
}
