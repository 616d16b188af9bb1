package io.kafkadedup.internal.locate.object;

/**
 * Marks a value of an Avro union in which another branch could have the same content, as the
 * records {@code Paid(7)} and {@code Cancelled(7)} do. It unwraps to the value, so only {@link
 * ObjectHasher} sees the branch's name.
 */
final class UnionBranch {
  static final TypeAdapter ADAPTER = TypeAdapter.wrapper(branch -> ((UnionBranch) branch).value);

  final String name;
  final Object value;

  UnionBranch(String name, Object value) {
    this.name = name;
    this.value = value;
  }
}
