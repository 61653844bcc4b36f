package dev.saltus.engine.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.saltus.engine.language.ExpressionReader;
import dev.saltus.engine.language.Origin;
import dev.saltus.engine.language.Scope;
import dev.saltus.engine.run.Faults;
import dev.saltus.engine.run.InvalidProblemException;
import dev.saltus.engine.run.LimitExceededException;
import dev.saltus.engine.run.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.Scale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpressionTest {
  private static final List<String> NAMES = List.of("x", "y", "z");
  private static final int[] SLOTS = {0, 1, 2};

  private final Graph graph = new Graph(Limits.defaults());
  private final FunctionCompiler compiler = FunctionCompiler.standalone();

  private Node parse(String text) {
    Faults faults = new Faults();
    Scope scope =
        new Scope() {
          @Override
          public Graph graph() {
            return graph;
          }

          @Override
          public Node resolve(String name) {
            return NAMES.contains(name) ? graph.variable(NAMES.indexOf(name)) : null;
          }

          @Override
          public String whyUnresolved(String name) {
            return "unknown " + name;
          }
        };
    Node node = new ExpressionReader(Limits.defaults(), faults).read(text, "f", Origin.NONE, scope);
    faults.throwIfAny();
    return node;
  }

  private static double[] run(Kernel kernel, double... frame) {
    double[] output = kernel.newOutput();
    kernel.evaluate(frame, output);
    return output;
  }

  private double value(String text, double... frame) {
    return run(compiler.values(List.of(parse(text))), frame)[0];
  }

  private double[] gradient(String text, double... frame) {
    Kernel kernel = compiler.jacobian(List.of(parse(text)), SLOTS);
    double[] output = run(kernel, frame);
    double[] dense = new double[3];
    for (int e = 0; e < kernel.pattern().entries(); e++) {
      dense[kernel.pattern().column(e)] = output[1 + e];
    }
    return dense;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          -x^2 | -4
          2^-x | 0.25
          x^y^2 | 512
          x**y | 8
          x - y - 1 | -2
          12 / x / y | 2
          1.5e1 + .5 + 2. | 17.5
          if(x < y and not x == y, 1, 2) | 1
          if(x > y or x != 2, 1, 2) | 2
          1 <= x <= y | 1
          1 <= y <= x | 0
          5 * (x < y) | 5
          if(z, 1, 2) | 2
          min(y, x, 7) + max(x, y) | 5
          sign(z) + sign(-x) + abs(-y) | 2
          log10(100) + cos(pi) | 1
          if(x > 0, 1, sqrt(-x)) | 1
          if(x < 0 and sqrt(-x) > 1, 1, 2) | 2
          if(sqrt(-x) > 1, 1, 2) | NaN
          """)
  void evaluates(String text, double expected) {
    assertThat((Double) value(text, 2, 3, 0)).isEqualTo((Double) expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          x + * y | column 5: expected a number
          (x + y | column 7: expected ')'
          2 x | column 3: expected an operator
          x = 1 | write '=='
          sqr(x) | column 1: unknown function 'sqr'; did you mean 'sqrt'?
          if(x, 1) | takes 3 arguments
          1e999 | too large
          x + $ | column 5
          """)
  void namesTheColumnAndTheCause(String text, String message) {
    assertThatThrownBy(() -> parse(text))
        .isInstanceOf(InvalidProblemException.class)
        .hasMessageContaining(message);
  }

  @Test
  void reportsEveryUnknownName() {
    assertThatThrownBy(() -> parse("a + x * b"))
        .hasMessageContainingAll("column 1: unknown a", "column 9: unknown b");
  }

  @Test
  void refusesDeepNestingButNotLongSums() {
    assertThatThrownBy(() -> parse("(".repeat(100_000) + "x"))
        .isInstanceOf(LimitExceededException.class);
    assertThatThrownBy(() -> parse("-".repeat(100_000) + "x"))
        .isInstanceOf(LimitExceededException.class);
    assertThat(value("x" + " + y".repeat(20_000), 1, 2, 0)).isEqualTo(40_001);
  }

  @Test
  void aBranchNotTakenHasNoEffectOnDerivatives() {
    assertThat(gradient("if(x > 0, sqrt(x), 3*x) * y", -1, 2, 0)).containsExactly(6, -3, 0);
  }

  @Test
  void zeroTimesAnInfiniteSlopeIsZero() {
    assertThat(gradient("tanh(x - y) * sqrt(2*abs(x - y)) + z", 1, 1, 0))
        .containsExactly(new double[] {0, 0, 1}, within(0.0));
    assertThat(gradient("sqrt(x)", 0, 0, 0)[0]).isInfinite();
  }

  @Test
  void valuesCrossMethodAndClassBoundaries() {
    List<Node> outputs = new ArrayList<>();
    Node shared = parse("sin(x)");
    for (int i = 0; i < 6000; i++) {
      outputs.add(graph.multiply(i + 0.5, shared));
    }
    double[] output = run(compiler.values(outputs), 1, 0, 0);
    for (int i = 0; i < 6000; i++) {
      assertThat(output[i]).isEqualTo((i + 0.5) * Math.sin(1));
    }
  }

  @Test
  void looksUpTablesAndTellsThemApart() {
    Node index = graph.variable(0);
    assertThat(run(compiler.values(List.of(graph.lookup(new double[] {4, 5}, index))), 1)[0])
        .isEqualTo(5);
    Kernel other = compiler.values(List.of(graph.lookup(new double[] {4, 6}, index)));
    assertThat(run(other, 1)[0]).isEqualTo(6);
    assertThat(run(other, 2)[0]).isNaN();
  }

  @Test
  void theCacheSharesByStructureAndStaysBounded() {
    FunctionCache cache = new FunctionCache(2000);
    FunctionCompiler small = new FunctionCompiler(cache, Limits.defaults());
    Graph other = new Graph(Limits.defaults());
    assertThat(small.values(List.of(other.add(other.variable(0), other.constant(1)))))
        .isSameAs(small.values(List.of(parse("x + 1"))));
    for (int i = 0; i < 100; i++) {
      small.values(List.of(parse("x * " + i)));
    }
    assertThat(cache.size()).isBetween(1L, 10L);
  }

  @Property(seed = "1", tries = 300)
  void tanhAgreesWithTheLibrary(@ForAll @DoubleRange(min = -2, max = 2) @Scale(9) double x) {
    assertThat(Intrinsics.tanh(x)).isCloseTo(Math.tanh(x), within(4 * Math.ulp(Math.tanh(x))));
  }

  /** An expression as text, and the same computed directly in Java. */
  private record Sample(String text, ToDoubleFunction<double[]> reference) {}

  private static Sample sample(Random random, int depth) {
    if (depth == 0) {
      int slot = random.nextInt(4);
      double number = random.nextInt(20) / 10.0 + 0.1;
      return slot == 3
          ? new Sample("" + number, v -> number)
          : new Sample(NAMES.get(slot), v -> v[slot]);
    }
    Sample a = sample(random, depth - 1);
    Sample b = sample(random, random.nextInt(depth));
    String[] forms = {
      "A + B",
      "A - B",
      "A * B",
      "A / (2 + B^2)",
      "(1 + A^2)^sin(B)",
      "sqrt(1 + A^2)",
      "exp(cos(A))",
      "log(2 + tanh(A))",
      "tan(atan(A)/2)",
      "asin(sin(A)/2) * acos(cos(B)/2)",
      "sinh(sin(A)) + cosh(sin(B))",
      "asinh(A) + acosh(2 + B^2)",
      "atanh(sin(A)/2)",
      "atan2(A, 1 + B^2)",
      "abs(A + 0.123)",
      "max(A, B + 0.123)",
      "min(A, B + 0.123)",
      "if(A > B + 0.123, A, B^3)"
    };
    int form = random.nextInt(forms.length);
    String text = "(" + forms[form].replace("A", a.text).replace("B", b.text) + ")";
    return new Sample(
        text, v -> apply(form, a.reference.applyAsDouble(v), b.reference.applyAsDouble(v)));
  }

  private static double apply(int form, double a, double b) {
    return switch (form) {
      case 0 -> a + b;
      case 1 -> a - b;
      case 2 -> a * b;
      case 3 -> a / (2 + b * b);
      case 4 -> Math.pow(1 + a * a, Math.sin(b));
      case 5 -> Math.hypot(1, a);
      case 6 -> Math.exp(Math.cos(a));
      case 7 -> Math.log(2 + Math.tanh(a));
      case 8 -> Math.tan(Math.atan(a) / 2);
      case 9 -> Math.asin(Math.sin(a) / 2) * Math.acos(Math.cos(b) / 2);
      case 10 -> Math.sinh(Math.sin(a)) + Math.cosh(Math.sin(b));
      case 11 ->
          Math.log(a + Math.hypot(1, a))
              + Math.log(2 + b * b + Math.sqrt(Math.pow(2 + b * b, 2) - 1));
      case 12 -> Math.log((2 + Math.sin(a)) / (2 - Math.sin(a))) / 2;
      case 13 -> Math.atan(a / (1 + b * b));
      case 14 -> Math.abs(a + 0.123);
      case 15 -> Math.max(a, b + 0.123);
      case 16 -> Math.min(a, b + 0.123);
      default -> a > b + 0.123 ? a : b * b * b;
    };
  }

  private static double difference(ToDoubleFunction<double[]> function, double[] at, int slot) {
    double[] up = at.clone();
    double[] down = at.clone();
    up[slot] += 1e-6;
    down[slot] -= 1e-6;
    return (function.applyAsDouble(up) - function.applyAsDouble(down)) / 2e-6;
  }

  @Property(seed = "2", tries = 200)
  void valuesAndDerivativesAgreeWithPlainJava(@ForAll long seed) {
    Random random = new Random(seed);
    Sample sample = sample(random, 3);
    double[] at = {random.nextGaussian(), random.nextGaussian(), random.nextGaussian()};
    double expected = sample.reference.applyAsDouble(at);
    assertThat(value(sample.text, at))
        .as(sample.text)
        .isCloseTo(expected, within(1e-11 * (1 + Math.abs(expected))));

    double[] gradient = gradient(sample.text, at);
    for (int i = 0; i < 3; i++) {
      assertThat(gradient[i])
          .as(sample.text)
          .isCloseTo(
              difference(sample.reference, at, i), within(1e-6 * (1 + Math.abs(gradient[i]))));
    }
  }
}
