package dev.saltus.benchmarks;

import dev.saltus.engine.expression.FunctionCompiler;
import dev.saltus.engine.expression.Kernel;
import dev.saltus.engine.language.ModelSpec;
import dev.saltus.engine.linalg.Congruence;
import dev.saltus.engine.model.Plant;
import dev.saltus.engine.model.ScenarioSpec;
import dev.saltus.engine.run.Faults;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The hot kernels, beside the fastest arithmetic that this JVM reaches on the processor. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class Kernels {
  private static final int SIZE = 60;
  private static final int STREAM = 1024;

  private final double[] a = new Random(1).doubles(SIZE * SIZE).toArray();
  private final double[] b = new Random(2).doubles(SIZE * SIZE).toArray();
  private final double[] c = new double[SIZE * SIZE];
  private final Congruence congruence = new Congruence(SIZE, SIZE);
  private final Kernel jacobian;
  private final double[] frame;
  private final double[] output;

  public Kernels() {
    ModelSpec tanks =
        ModelSpec.builder()
            .definition("q12", "0.235 * tanh(h1 - h2) * sqrt(1962*abs(h1 - h2))")
            .definition("q23", "0.235 * tanh(h2 - h3) * sqrt(1962*abs(h2 - h3))")
            .state("h1", "0", "-q12 / 154")
            .state("h2", "0", "(q12 - q23) / 154")
            .state("h3", "0", "(q23 - 0.385*sqrt(1962*h3)) / 154")
            .build();
    FunctionCompiler compiler = FunctionCompiler.standalone();
    Plant plant =
        new Plant(tanks, ScenarioSpec.builder("").build(), compiler.limits(), new Faults());
    int first = Plant.FIRST_STATE_SLOT;
    jacobian = compiler.jacobian(plant.laws(), new int[] {first, first + 1, first + 2});
    output = jacobian.newOutput();
    frame = plant.frame();
    System.arraycopy(new double[] {33, 31, 30}, 0, frame, first, 3);
  }

  @Benchmark
  public double[] jacobianOfThreeTanks() {
    jacobian.evaluate(frame, output);
    return output;
  }

  /** The Riccati recursion's J'PJ, of which one triangle is needed: 3 * 60^3 operations. */
  @Benchmark
  public double[] congruence() {
    congruence.addTo(c, a, b);
    return c;
  }

  /** A loop that the JIT vectorises fully, on data in the first cache: 8 * 1024 operations. */
  @Benchmark
  public double[] vectorPeak() {
    for (int i = 0; i < STREAM; i++) {
      double x = a[i];
      c[i] = Math.fma(Math.fma(Math.fma(Math.fma(x, 0.5, 0.25), x, 0.125), x, 0.75), x, 0.375);
    }
    return c;
  }
}
