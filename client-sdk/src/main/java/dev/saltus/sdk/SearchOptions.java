package dev.saltus.sdk;

import dev.saltus.v1.SearchOptions.Method;

/** How to search among the values of discrete inputs, and among starting points. */
public final class SearchOptions {
  private final dev.saltus.v1.SearchOptions message;

  private SearchOptions(dev.saltus.v1.SearchOptions.Builder message) {
    this.message = message.build();
  }

  /** Rounding, and then branch and bound if the problem is small. This is the default. */
  public static SearchOptions automatic() {
    return new SearchOptions(dev.saltus.v1.SearchOptions.newBuilder());
  }

  /** Relaxation, combinatorial rounding and local improvement, with no tree. */
  public static SearchOptions rounding() {
    return new SearchOptions(
        dev.saltus.v1.SearchOptions.newBuilder().setMethod(Method.METHOD_ROUNDING));
  }

  /** Rounding, and then branch and bound, whatever the problem's size. */
  public static SearchOptions branchAndBound() {
    return new SearchOptions(
        dev.saltus.v1.SearchOptions.newBuilder().setMethod(Method.METHOD_BRANCH_AND_BOUND));
  }

  /** Rounding, and then every plan that no proven bound rules out. */
  public static SearchOptions enumeration() {
    return new SearchOptions(
        dev.saltus.v1.SearchOptions.newBuilder().setMethod(Method.METHOD_ENUMERATION));
  }

  /** Sets the relative gap at which to stop. */
  public SearchOptions gap(double gap) {
    return new SearchOptions(message.toBuilder().setGap(gap));
  }

  /** Sets the most nodes of the tree. */
  public SearchOptions maxNodes(int count) {
    return new SearchOptions(message.toBuilder().setMaxNodes(Counts.checked(count, "nodes")));
  }

  /** Chooses the starting points of {@link OptimalControl#starts}. */
  public SearchOptions seed(int seed) {
    return new SearchOptions(message.toBuilder().setSeed(seed));
  }

  dev.saltus.v1.SearchOptions toProto() {
    return message;
  }
}
