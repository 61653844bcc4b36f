package dev.saltus.sdk.files;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.saltus.v1.Column;
import dev.saltus.v1.Table;
import dev.saltus.v1.TableFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TaggedRowsTest {
  @TempDir Path folder;
  private final TableFormat.Builder format = TableFormat.newBuilder();

  private Table read(String rows) throws IOException {
    Path file = Files.writeString(folder.resolve("log.csv"), rows.replace('/', '\n'));
    return DataFiles.read(file, format.build());
  }

  private static Column column(Table table, String name) {
    return table.getColumnsList().stream()
        .filter(column -> column.getName().equals(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError("no " + name + " in " + table));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tag,time,value/u,0,1/y,0,5/u,60,0/y,60,6/u,120,1/y,120,7/Total,,20",
        "time,TagName,Value/0,u,Open/60,u,Closed/120,u,Open/0,y,5/60,y,6/120,y,7",
        "ts,tag,value/0,u,1/0,y,5/60,u,0/60,y,6/120,u,1/120,y,7",
        "time,Name,Value/120,y,7/120,u,1/60,y,6/60,u,0/0,y,5/0,u,1",
        "Zeit;Messstelle;Wert/23:59;u;1/23:59;y;5,0/00:00;u;0/00:00;y;6,0/00:01;u;1/00:01;y;7,0",
        "Stelle,Zeit,Wert/u,23:59,1/u,00:00,0/u,00:01,1/y,23:59,5/y,00:00,6/y,00:01,7",
        "Date,Time,Tag,Value,Unit/2025-01-01,23:59,u,1,-/2025-01-02,0:00,u,0,-/2025-01-02,0:01,u,1,-/"
            + "2025-01-01,23:59,y,5,m/2025-01-02,0:00,y,6,m/2025-01-02,0:01,y,7,m",
        "entity_id,state,last_changed/u,on,2025-01-01T10:00Z/u,off,2025-01-01T10:01Z/"
            + "u,on,2025-01-01T10:02Z/y,5,2025-01-01T10:00Z/y,6,2025-01-01T10:01Z/y,7,2025-01-01T10:02Z"
      })
  void makesAColumnOfEachTag(String rows) throws IOException {
    Table table = read(rows);

    assertThat(table.getColumns(0).getValuesList()).containsExactly(0.0, 60.0, 120.0);
    assertThat(column(table, "u").getValuesList()).containsExactly(1.0, 0.0, 1.0);
    assertThat(column(table, "y").getValuesList()).containsExactly(5.0, 6.0, 7.0);
  }

  @Test
  void eachTagKeepsItsOwnTimesStepsUnitAndFaults() throws IOException {
    Table table =
        read(
            "tag,t,value,unit,quality/u,0,1,V,Good/y,1,5,m,Good/u,2,1,V,Good/u,2,0,V,Good/"
                + "y,3,0,m,Bad/state,3,Idle,,Good");

    assertThat(column(table, "t").getValuesList()).containsExactly(0.0, 1.0, 2.0, 2.0, 3.0);
    assertThat(column(table, "u").getValuesList()).containsExactly(1.0, NaN, 1.0, 0.0, NaN);
    assertThat(column(table, "y").getValuesList()).containsExactly(NaN, 5.0, NaN, NaN, NaN);
    assertThat(column(table, "y").getUnit()).isEqualTo("m");
    assertThat(column(table, "state").getDefect()).contains("row 7: 'Idle'");
    assertThat(column(table, "value").getDefect()).contains("mixes the values of 3 tags");
  }

  @Test
  void theFormatNamesTheColumnsOrTurnsTagsOff() throws IOException {
    String numbered = "t,id,raw,scaled/0,101,7,0.7/0,102,8,0.8/1,101,9,0.9";
    format.setTagColumn("id").setValueColumn("scaled");
    assertThat(column(read(numbered), "101").getValuesList()).containsExactly(0.7, 0.9);

    format.clear().setTagColumn("");
    assertThat(column(read("name,t,value/a,0,1/b,1,2"), "value").getValuesList())
        .containsExactly(1.0, 2.0);
  }

  @Test
  void aSingleTagKeepsItsColumnOfValues() throws IOException {
    Table table = read("tag,t,value/y,0,5/y,1,6");

    assertThat(column(table, "value").getValuesList()).containsExactly(5.0, 6.0);
    assertThat(column(table, "y").getValuesList()).containsExactly(5.0, 6.0);
  }

  @Test
  void sortingHidesNoClockThatWasSetBack() throws IOException {
    StringBuilder rows = new StringBuilder("tag,time,value");
    for (String tag : new String[] {"u", "y"}) {
      for (String time : new String[] {"02:00", "02:30", "02:00", "02:30", "03:00"}) {
        rows.append("/").append(tag).append(",2025-10-26 ").append(time).append(",1");
      }
    }
    assertThatThrownBy(() -> read(rows.toString()))
        .hasMessageContainingAll("log.csv:4", "summer time");

    format.setTimeZone("CET");
    assertThat(column(read(rows.toString()), "time").getValuesList())
        .containsExactly(0.0, 1800.0, 3600.0, 5400.0, 7200.0);
  }

  @Test
  void aTagInTwoSpellingsIsNamed() throws IOException {
    assertThat(column(read("tag,t,value/Valve,0,1/valve,1,0"), "valve").getWarning())
        .contains("'Valve'");
  }

  @Test
  void tagsWithSeveralValuesEachAreNotPooledWithoutAWord() throws IOException {
    Table table = read("room,t,temp,damp/a,0,1,2/b,0,3,4/a,1,1,2/b,1,3,4/a,2,1,2/b,2,3,4");

    assertThat(column(table, "temp").getWarning()).contains("'room'", "format.tag_column");
  }

  @Test
  void aNameAndAStateBesideOtherNumbersAreNoTags() throws IOException {
    Table table = read("t,name,state,y/0,fill,1,5/1,fill,1,6/2,heat,2,7");

    assertThat(column(table, "y").getValuesList()).containsExactly(5.0, 6.0, 7.0);
  }
}
