package dev.saltus.engine.language;

/** A part of a model that is written once, and copied for each array member and component. */
public interface Declaration<T extends Declaration<T>> {
  String name();

  Origin origin();

  /** A copy under another name, whose expressions are read at another origin. */
  T placed(String flatName, Origin place);
}
