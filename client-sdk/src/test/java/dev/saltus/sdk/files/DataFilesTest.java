package dev.saltus.sdk.files;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.saltus.v1.Column;
import dev.saltus.v1.Table;
import dev.saltus.v1.TableFormat;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DataFilesTest {
  @TempDir Path folder;

  private Table read(String text) throws IOException {
    return read(text, TableFormat.newBuilder());
  }

  private Table read(String text, TableFormat.Builder format) throws IOException {
    return DataFiles.read(Files.writeString(folder.resolve("log.csv"), text), format.build());
  }

  private static Column column(Table table, String name) {
    List<Column> found =
        table.getColumnsList().stream().filter(c -> c.getName().startsWith(name)).toList();
    assertThat(found).as("%s in %s", name, table).hasSize(1);
    return found.get(0);
  }

  private static List<Double> values(Table table, String name) {
    assertThat(column(table, name).getDefect()).isEmpty();
    return column(table, name).getValuesList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,y\n0,0.1\n1,1200.5\n2,-3\n",
        "time;y\r\n0;0,1\r\n1;1200,5\r\n2;-3",
        "time;y\r0;0,1\r1;1.200,5\r2;\u22123\r",
        "time;y\n0;0,1\n1;1\u00a0200,5\n2;-3\n",
        "time,y\n0,0.1\n1,\"1,200.5\"\n2,-3\n",
        "time,y\n0,\"0,1\"\n1,\"1200,5\"\n2,-3\n",
        "time\ty\n0,000000E+0\t100,000000E-3\n1,000000E+0\t1,200500E+3\n2,0E+0\t-3,0E+0\n",
        "time|y\n0|1.0D-1\n1|1200.5\n2|-3\n",
        "  time      y\n   0    0.1\n   1 1200.5\n   2     -3\n",
        "time y\n0 0,1\n1 1200,5\n2 -3\n",
        "time (s) y [m]\n0 0.1\n1 1200.5\n2 -3\n",
        "time in s   y of tank 1\n0 0.1\n1 1200.5\n2 -3\n",
        "# made by a script\n# time y\n0 0.1\n1 1200.5\n2 -3\n",
        "# time,y\n0,0.1\n# pump on, 3\n1,1200.5\n2,-3\n",
        "time,\ty\n0,\t0.1\n1,\t1200.5\n2,\t-3\n",
        "\"time\", \"y\" ,\n0, 0.1,\n\n1, 1200.5,\n  \n2, -3,\n,,\n,,\n",
        "sep=;\ntime;y\n0;0.1\n1;1200.5\n2;-3\n",
        "Run 7, rig B\n2024-03-01\n\nOperator,Kim\nSamples,3\ntime,y\ns,m\n0,0.1\n1,1200.5\n2,-3\n",
        "Clock,Sensors\ntime,y\n[s],[1]\n0,0.1\n1,1200.5\n2,-3\nTotal,1197.6\n",
        "rate,gain\n10,2\n\ntime,y\n0,0.1\n1,1200.5\n2,-3\n",
        "time,y\n,-\n0,0.1\n1,1200.5\n2,-3\n",
        "time,y\ns,1\n0,0.1\n1,1200.5\n2,-3\n",
        ",time,y\n0,0,0.1\n1,1,1200.5\n2,2,-3\n",
        "#,time,y\n1,0,0.1\n2,1,1200.5\n3,2,-3\n",
        "\"time\" \"y\"\n\"1\" 0 0.1\n\"2\" 1 1200.5\n\"3\" 2 -3\n",
        "who,note,time,y,mood\na,\"x;\ny\",0,0.1,ok\nb,z,1,1200.5,ok\nc,z,2,-3,ok\n",
        "time,y\n0,0.1\n1,1200.5,valve opened\ntime,y\n2,-3\n",
        "time,y\n23:59:59,0.1\n00:00:00,1200.5\n00:00:01,-3\n",
        "time,y\n12:59:59 PM,0.1\n1:00:00 PM,1200.5\n1:00:01 PM,-3\n",
        "time (mm:ss),y\n00:59,0.1\n01:00,1200.5\n01:01,-3\n",
        "time,y\n00:59.5,0.1\n01:00.5,1200.5\n01:01.5,-3\n",
        "time,y\n2024-03-31T01:59:59+01:00,0.1\n2024-03-31T03:00:00+02:00,1200.5\n2024-03-31T01:00:01Z,-3\n",
        "time;y\n29.02.2024 23:59:59,25;0,1\n01.03.2024 00:00:00,25;1200,5\n01.03.2024 00:00:01,25;-3\n",
        "time,y\n1/31/24 23:59:59,0.1\n2/1/24 0:00,1200.5\n2/1/24 0:00:01,-3\n",
        "time,y\n01/02/2024 10:00:00,0.1\n01/02/2024 10:00:01,1200.5\n01/02/2024 10:00:02,-3\n",
        "time,y\n31 Jan 2024 23:59:59,0.1\n1-Feb-2024,1200.5\n\"Feb 1, 2024 0:00:01\",-3\n",
        "time y\n2024-03-01 10:00:00 0.1\n2024-03-01 10:00:01 1200.5\n2024-03-01 10:00:02 -3\n",
        "time [s] || y [m]\n0\t0,1\n1\t1200,5\n2\t-3\n",
        "time;y\n0,0.1\n1,1200.5\n2,-3\n",
        "Run 7, rig B\ntime,y\n0;0,1\n1;1200,5\n2;-3\n",
        "time, y\n0 0.1\n1 1200.5\n2 -3\n",
        "date,time,y\n20250203,235959,0.1\n20250204,000000,1200.5\n20250204,000001,-3\n",
        "time of run,y\n0;0,1\n1;1200,5\n2;-3\n",
        "time y\n0,0.1\n1,1200.5\n2,-3\n",
        "time,y\n20250203235959,0.1\n20250204000000,1200.5\n20250204000001,-3\n",
        "time,y\n20250203T235959Z,0.1\n20250204T010000+0100,1200.5\n20250204T000001Z,-3\n",
        "time,y\n2025-10-26 02:59:59 CEST,0.1\n2025-10-26 02:00:00 CET,1200.5\n2025-10-26 02:00:01 CET,-3\n",
        "time (CET),y\n2025-10-26 02:59:59,0.1\n2025-10-26 02:00:00,1200.5\n2025-10-26 02:00:01,-3\n",
        "time,y\n0,0.1 °C\n1,1200.5°C\n2,-3 °C\n",
        "time,y\n0,10%\n1,120050 %\n2,-300%\n",
        "time,y (%)\n0,0.1%\n1,1200.5%\n2,-3%\n",
        "time,phase,y\n0,fill,0.1\n1,heat,1200.5\n2,fill,-3\n",
        "Date,time,y\n2024-03-01,23:59:59,0.1\n2024-03-02,00:00:00,1200.5\n2024-03-02,0:00:01,-3\n"
      })
  void readsAsTheCleanFile(String text) throws IOException {
    Table table = read(text);

    assertThat(values(table, "time")).containsExactly(0.0, 1.0, 2.0);
    assertThat(values(table, "y")).containsExactly(0.1, 1200.5, -3.0);
  }

  @ParameterizedTest
  @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,false", "windows-1252,false"})
  void decodes(String charset, boolean marked) throws IOException {
    String text = (marked ? "\ufeff" : "") + "t\tT (°C)\r\n0\t20,5\r\n";
    Path file = Files.write(folder.resolve("log.txt"), text.getBytes(Charset.forName(charset)));

    assertThat(values(DataFiles.read(file), "T (°C)")).containsExactly(20.5);
    assertThat(values(DataFiles.read(file), "t")).containsExactly(0.0);
  }

  @Test
  void keepsUnitsMissingCellsAndTheFilesRows() throws IOException {
    Table table = read("Title\n\nu,h\nV,cm\nNA,NaN\n\n1,\n,2\n#N/A,3\n4\n");

    assertThat(values(table, "u")).containsExactly(NaN, 1.0, NaN, NaN, 4.0);
    assertThat(values(table, "h")).containsExactly(NaN, NaN, 2.0, 3.0, NaN);
    assertThat(column(table, "h").getUnit()).isEqualTo("cm");
    assertThat(table.getFileRowsList()).containsExactly(5, 7, 8, 9, 10);
  }

  @Test
  void readsOneColumnAndNoHeader() throws IOException {
    assertThat(values(read("y\n1,5\n2,25\n"), "y")).containsExactly(1.5, 2.25);
    assertThat(values(read("Run 5\ny\n1.5\n2\n"), "y")).containsExactly(1.5, 2.0);
    assertThat(values(read("1,5\n2,25\n"), "2")).containsExactly(5.0, 25.0);
    assertThat(values(read("time,7,8\n0,1,2\n1,3,4\n"), "8")).containsExactly(2.0, 4.0);
    assertThat(values(read("t,v\n0,ON\n1,false\n"), "v")).containsExactly(1.0, 0.0);
  }

  @Test
  void takesTheDaysOfTimesFromTheDateColumn() throws IOException {
    Table table = read("Date,Time,y\n13/03/2024,08:00,1\n,09:00,1\n15/03/2024,08:00,2\n");

    assertThat(values(table, "Time")).containsExactly(0.0, 3600.0, 2 * 86_400.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "t,y/0,1/1,about 2/2,3/3,4 | row 3: 'about 2' is not a number",
        "t,y/0,oops/1,2/2,3 | row 2: 'oops' is not a number",
        "t,y/0,1/error,error/2,3/3,4/4,5 | row 3: 'error' is not a number",
        "y,t/1,0/#VALUE!,1/2,2 | row 3: '#VALUE!' is not a number",
        "t,y/0,1/1,10²/2,3 | row 3: '10²' is not a number",
        "t,y/0,1/1,2f/2,3 | row 3: '2f' is not a number",
        "t,y/0,1 bar/1,2 psi/2,3 bar | row 3: '2 psi' is not a number in the unit",
        "t,y/0,50%/1,0.5/2,3% | row 3: '0.5' is not a number in the unit",
        "y,u/2025-01-01 10:00Z,1/2025-01-01 11:00,2 | row 3: only some of the times have an offset",
        "y (CET),u/2025-03-30 01:30,1/2025-03-30 02:30,2 | row 3: the clocks of Europe",
        "t;y/0;1,234/1;2,345 | format.decimal_mark",
        "t;y/0;1.234/1;950 | format.decimal_mark",
        "t;y/0.5;1,234/1.5;2,345 | format.decimal_mark",
        "y,u/01-02-2024,1/02-02-2024,2 | format.date_order",
        "y,u/13-02-2024,1/02-14-2024,2 | day and month in another order"
      })
  void spoilsOnlyTheColumnThatIsInDoubt(String rows, String defect) throws IOException {
    Column column = column(read(rows.replace('/', '\n')), "y");

    assertThat(column.getDefect()).contains(defect);
    assertThat(column.getValuesList()).isEmpty();
  }

  @Test
  void readsWordsAndSaysWhereTheyCouldMeanTheOpposite() throws IOException {
    String text = "t,valve,fan\n0,Open,None\n1,CLOSED,high\n";
    Table stated = read(text, TableFormat.newBuilder().putWords("High", 2).putWords("none", 0));

    assertThat(values(stated, "valve")).containsExactly(1.0, 0.0);
    assertThat(column(stated, "valve").getWarning()).contains("open is read as 1");
    assertThat(values(stated, "fan")).containsExactly(0.0, 2.0);
    assertThat(column(read(text), "fan").getDefect()).contains("'high'", "format.words");
  }

  @ParameterizedTest
  @CsvSource({
    "2025-02-03 21:00, 2025-02-03T21:00",
    "202502032100, 2025-02-03T21:00",
    "20 250 203 210 000, 2025-02-03T21:00",
    "20250203, 2025-02-03T00:00",
    "2025-02-03T21:00:00.5-0330, 2025-02-03T21:00:00.500-03:30",
    "2025-07-03 9:00 PM EDT, 2025-07-03T21:00-04:00",
    "2025-02-03T21:00+01:00[Europe/Berlin], 2025-02-03T21:00+01:00",
    "02/03/2025 21:00, 21:00",
    "21:00:05, 21:00:05"
  })
  void keepsAsMuchOfTheFirstDateAsIsKnown(String cell, String origin) throws IOException {
    assertThat(column(read("time,y\n" + cell + ",1\n"), "time").getOrigin()).isEqualTo(origin);
  }

  @Test
  void longNumbersStayNumbersUnlessTheySpellDates() throws IOException {
    Table table = read("time,count\n1738616400000,20250203\n1738616401000,20250299\n");

    assertThat(values(table, "time")).containsExactly(1738616400000.0, 1738616401000.0);
    assertThat(values(table, "count")).containsExactly(20250203.0, 20250299.0);
  }

  @Test
  void aLogWithItsNewestRowFirstPassesMidnightBackwards() throws IOException {
    Table table = read("time,y\n00:01,3\n00:00,2\n23:59,1\n");

    assertThat(values(table, "time")).containsExactly(0.0, -60.0, -120.0);
  }

  @Test
  void theFormatSettlesDoubts() throws IOException {
    TableFormat.Builder format =
        TableFormat.newBuilder()
            .setDateOrder(TableFormat.DateOrder.DATE_ORDER_MONTH_FIRST)
            .setDecimalMark(TableFormat.DecimalMark.DECIMAL_MARK_POINT)
            .setSeparator(";")
            .setHeaderRow(3)
            .addMissing("-9999")
            .addMissing("Bad");
    Table table =
        read("time;rate\n1;2\nt;y\n01/02/2024;1,234\n02/02/2024;-9999.0\n02/03/2024;Bad\n", format);

    assertThat(values(table, "t")).containsExactly(0.0, 31 * 86_400.0, 32 * 86_400.0);
    assertThat(values(table, "y")).containsExactly(1234.0, NaN, NaN);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "t,y/0,1,5/1,2,5 | log.csv:2: the row has 3 cells, but the header has 2",
        "t u y/0 1 2/1 3/2 4 5 | log.csv:3: the row has 2 cells",
        "t,y/0,1/1,\"2/2,3 | log.csv:3: a quote is not closed",
        "t,y,note/0,1,hot/1,2,\"/2,3,\"/3,4,cold | log.csv:3: a quote is not closed",
        "t,y,note/0,1,\"3\" pipe/1,2, | log.csv:2: a quote is not closed, or text follows it",
        "t,y | no rows of numbers",
        "/ | the file is empty"
      })
  void refuses(String rows, String message) {
    assertThatThrownBy(() -> read(rows.replace('/', '\n')))
        .isInstanceOf(ProblemFileException.class)
        .hasMessageContaining(message);
  }
}
