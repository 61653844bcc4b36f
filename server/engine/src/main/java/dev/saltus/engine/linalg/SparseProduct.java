package dev.saltus.engine.linalg;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.saltus.engine.linalg.Assembler.Routine;
import dev.saltus.engine.linalg.Assembler.Value;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A sparse matrix times a dense one, generated for one pattern. The dense matrix's rows may lie
 * anywhere in three arrays. Threads can share it.
 */
public final class SparseProduct {
  /** An entry takes at most 42 bytes of a method, and a row 10. */
  private static final int LONGEST_ROW = 128;

  /** About as many entries as the processor has registers to hold. */
  private static final int ENTRIES_IN_PART = 32;

  private static final int MOST_ENTRIES = 4000;
  private static final int ENTRIES = 0;
  private static final int FIRST_SOURCE = 1;
  private static final int RESULT = 4;

  private static final Cache<Plan, SparseProduct> GENERATED =
      Caffeine.newBuilder().maximumSize(256).executor(Runnable::run).build();

  /**
   * Where everything lies.
   *
   * @param rowStarts each row's first entry, and then the end of the last row
   * @param sources by entry: which of the three arrays holds the dense row that it multiplies
   * @param places by entry: where in that array the row begins
   * @param firstEntry the index of entry 0 in its array
   * @param firstResult the index at which the result's rows begin
   * @param width the length of the dense rows and of the result's
   */
  public record Plan(
      IntBuffer rowStarts,
      IntBuffer sources,
      IntBuffer places,
      int firstEntry,
      int firstResult,
      int width) {}

  private final Routine routine;

  private SparseProduct(Plan plan) {
    List<Consumer<Assembler>> parts = new ArrayList<>();
    IntBuffer starts = plan.rowStarts;
    for (int first = 0, end = 1; end < starts.limit(); end++) {
      if (end + 1 == starts.limit()
          || end - first == ENTRIES_IN_PART
          || starts.get(end + 1) - starts.get(first) > ENTRIES_IN_PART) {
        int from = first;
        int to = end;
        parts.add(code -> writeRows(code, plan, from, to));
        first = end;
      }
    }
    routine = Assembler.assemble(parts);
  }

  /** Null where the matrix is too large for generated code to pay. */
  public static @Nullable SparseProduct of(Plan plan) {
    IntBuffer starts = plan.rowStarts;
    for (int row = 0; row + 1 < starts.limit(); row++) {
      if (starts.get(row + 1) - starts.get(row) > LONGEST_ROW) {
        return null;
      }
    }
    return starts.limit() + plan.sources.limit() > MOST_ENTRIES
        ? null
        : GENERATED.get(plan, SparseProduct::new);
  }

  /** Overwrites the result's rows, which must not be among those that are read. */
  public void multiply(
      double[] entries, double[] first, double[] second, double[] third, double[] result) {
    routine.run(entries, first, second, third, result);
  }

  private static void writeRows(Assembler code, Plan plan, int from, int to) {
    int first = plan.rowStarts.get(from);
    Value[] entries =
        code.keep(
            plan.rowStarts.get(to) - first, e -> code.entry(ENTRIES, plan.firstEntry + first + e));
    code.repeat(
        plan.width,
        () -> {
          Map<List<Integer>, Value> read = new HashMap<>();
          for (int row = from; row < to; row++) {
            int start = plan.rowStarts.get(row);
            Value sum =
                Assembler.sum(
                    plan.rowStarts.get(row + 1) - start,
                    e -> entries[start + e - first].times(factor(code, plan, start + e, read)));
            code.store(RESULT, plan.firstResult + row * plan.width, sum);
          }
        });
  }

  /** The JVM would read it again after each store, since the arrays might be the same. */
  private static Value factor(
      Assembler code, Plan plan, int entry, Map<List<Integer>, Value> read) {
    return read.computeIfAbsent(
        List.of(FIRST_SOURCE + plan.sources.get(entry), plan.places.get(entry)),
        place -> code.keep(code.entry(place.get(0), place.get(1))));
  }
}
