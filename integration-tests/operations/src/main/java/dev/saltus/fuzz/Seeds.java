package dev.saltus.fuzz;

import dev.saltus.sdk.files.ProblemFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Writes a target's first inputs: Seeds TARGET EXAMPLES CORPUS. */
public final class Seeds {
  private static final String WORKBOOK =
      """
      <worksheet><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>h [m]</t></is></c></row>\
      <row r="2"><c r="A2" s="1"><v>45000.5</v></c><c r="B2"><v>1.5</v></c></row>\
      <row r="3"><c r="A3" s="1"><v>45000.6</v></c><c r="B3" t="e"><v>#N/A</v></c></row></sheetData></worksheet>
      <workbook xmlns:r="r"><workbookPr date1904="0"/><sheets><sheet name="Run" r:id="a"/></sheets></workbook>
      <Relationships><Relationship Id="a" Target="worksheets/sheet1.xml"/></Relationships>
      <sst><si><t>time</t></si></sst>
      <styleSheet><numFmts><numFmt numFmtId="164" formatCode="hh:mm"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>
      """;

  private Seeds() {}

  public static void main(String[] arguments) throws IOException {
    List<byte[]> seeds = of(arguments[0], Path.of(arguments[1]));
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(Path.of(arguments[2], "seed-" + i), seeds.get(i));
    }
  }

  private static List<byte[]> of(String target, Path examples) throws IOException {
    List<byte[]> seeds = new ArrayList<>();
    switch (target) {
      case "Expression" ->
          seeds.addAll(
              texts(
                  "-k*x^2 + u/(1 + y**2) - 1.5e-3*pi*t",
                  "if(x > y and not (t <= 0.5 or u == 1), sqrt(abs(x - y)), sign(y))",
                  "min(x, max(y, k, 0))*exp(-t) + log(k)",
                  "sin(x)*cos(y) - tan(t) + asin(x) + acos(y) + atan(k) + atan2(y, x)",
                  "sinh(x) - cosh(y)*tanh(k) + der(y)",
                  "x >= 1 or y != 0",
                  "floor(3*x) + ceil(t) - round(y) + t % 0.3 + mod(x, k) + clamp(x, 0, 1) + hypot(x, y)",
                  "f(x) + interp(t, [0, 0.5, 1], [k, 1, 0]) + interp(x, [0, 1, 2], A)",
                  "sum(j in 1..n, A[j]*T[j]) + max(j in 1..2, l in j..n, T[l]) + r.output",
                  "if(i == 1, u, T[i-1]) - T[i]",
                  "delay(u, k) - delay(x*delay(y, 0.1), k/8) + delay(t, 0)",
                  "i in 1..n, j in i..2",
                  "T[j]"));
      case "DataFile" -> {
        seeds.addAll(
            texts(
                "# a logger\ntime [s],\"level, m\",pump\n0,1.5,on\n1,,off\n2,1e-3,NaN\n",
                "\uFEFFsep=;\r\nDatum;Zeit;T (°C)\r\n31.12.2024;23:59:58;1.020,5\r\n01.01.2025;00:00:01;21,5\r\n",
                "stamp\tx\n2024-03-31T01:59:59.5+01:00\t1\n3/4/24 1:00 PM\t2\n",
                "  0.0   1.0D+02\n  0.1  -2\n",
                WORKBOOK));
        seeds.add("t,x\n0,1\n".getBytes(StandardCharsets.UTF_16));
        seeds.add(DataFileFuzzer.zip(WORKBOOK.getBytes(StandardCharsets.UTF_8)));
      }
      case "ProblemFile" -> {
        for (Path file : problemFiles(examples)) {
          seeds.add(Files.readAllBytes(file));
        }
        seeds.addAll(
            texts(
                "model: model.yaml\nestimate: {unknowns: [k], experiments: [&a {data: data.csv}, *a]}",
                "{\"model\": {\"states\": [{\"name\": \"x\", \"min\": -1e3}]}, \"simulate\": {\"endTime\": 1}}"));
      }
      case "Request" -> {
        for (Path file : problemFiles(examples)) {
          seeds.add(ProblemFiles.read(file).toByteArray());
        }
      }
      case "WarmStart" -> seeds.addAll(texts("any bytes choose a call and its damage"));
      default -> throw new IllegalArgumentException("no target is named " + target);
    }
    return seeds;
  }

  private static List<Path> problemFiles(Path examples) throws IOException {
    try (Stream<Path> files = Files.walk(examples)) {
      return files.filter(file -> file.toString().endsWith(".yaml")).sorted().toList();
    }
  }

  private static List<byte[]> texts(String... texts) {
    return Stream.of(texts).map(text -> text.getBytes(StandardCharsets.UTF_8)).toList();
  }
}
