/** Benchmarks beside the usual alternatives. See docs/performance.md. */
@NullMarked
package io.kafkadedup.it.benchmarks;

import org.jspecify.annotations.NullMarked;
