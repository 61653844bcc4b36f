package dev.saltus.engine.ocp.discrete;

import dev.saltus.engine.ocp.problem.Plan;
import java.util.function.Supplier;

/** Hears how a search goes, on the thread that called it. */
public interface SearchListener {
  SearchListener NONE = (bounds, incumbent) -> {};

  /**
   * The best plan or the bound has moved, or some work has passed.
   *
   * @param incumbent valid during this call, if the bounds have one
   */
  void progressed(SearchBounds bounds, Supplier<Plan> incumbent);
}
