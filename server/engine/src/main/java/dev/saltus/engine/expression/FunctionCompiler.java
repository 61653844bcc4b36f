package dev.saltus.engine.expression;

import dev.saltus.engine.run.Limits;
import dev.saltus.engine.run.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Turns expressions into kernels, through the cache. Safe to use from several threads. */
public record FunctionCompiler(FunctionCache cache, Limits limits, Trace trace) {
  private static final int VALUES = -1;
  private static final int JACOBIAN = -2;
  private static final int ROUNDING = -3;

  /** A compiler whose time nobody asks for. */
  public FunctionCompiler(FunctionCache cache, Limits limits) {
    this(cache, limits, new Trace());
  }

  /** A compiler with a cache of its own, for a program that is not a server. */
  public static FunctionCompiler standalone() {
    return new FunctionCompiler(new FunctionCache(1_000_000), Limits.defaults());
  }

  /** A kernel that writes the outputs. */
  public Kernel values(List<Node> outputs) {
    return cached(
        new KernelKey(outputs, new int[] {VALUES}),
        () -> BytecodeEmitter.emit(outputs, Sparsity.dense(outputs.size(), 0)));
  }

  /**
   * A kernel that writes the outputs and then their derivatives by the slots, one column a slot.
   */
  public Kernel jacobian(List<Node> outputs, int[] slots) {
    int[] request = IntStream.concat(IntStream.of(JACOBIAN), IntStream.of(slots)).toArray();
    return cached(
        new KernelKey(outputs, request),
        () -> {
          // Derivatives grow in a graph of their own, which is dropped once they are compiled.
          Graph graph = new Graph(limits);
          List<Node> copies = Graph.rewrite(outputs, graph::rebuild);
          return emit(copies, Differentiator.gradients(graph, copies, slots), slots.length);
        });
  }

  /** A kernel that writes, for each output, how far rounding can move it. */
  public Kernel roundingBounds(List<Node> outputs) {
    return cached(
        new KernelKey(outputs, new int[] {ROUNDING}),
        () -> {
          Graph graph = new Graph(limits);
          List<Node> bounds = RoundingBounds.of(graph, Graph.rewrite(outputs, graph::rebuild));
          return BytecodeEmitter.emit(bounds, Sparsity.dense(outputs.size(), 0));
        });
  }

  private Kernel cached(KernelKey structure, Supplier<Kernel> maker) {
    return cache.get(
        structure,
        () -> {
          long began = System.nanoTime();
          Kernel kernel = maker.get();
          trace.spent(Trace.Phase.COMPILING, began);
          return kernel;
        });
  }

  private Kernel emit(List<Node> values, List<SortedMap<Integer, Node>> rows, int width) {
    int[] rowStart = new int[rows.size() + 1];
    List<Node> outputs = new ArrayList<>(values);
    IntStream.Builder columns = IntStream.builder();
    for (int row = 0; row < rows.size(); row++) {
      outputs.addAll(rows.get(row).values());
      limits.checkGraphNodes(outputs.size());
      rows.get(row).keySet().forEach(columns::add);
      rowStart[row + 1] = outputs.size() - values.size();
    }
    return BytecodeEmitter.emit(outputs, new Sparsity(width, rowStart, columns.build().toArray()));
  }
}
