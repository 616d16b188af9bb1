/** The demo, and the benchmark of the agent's start-up. */
@NullMarked
package io.kafkadedup.it.demo;

import org.jspecify.annotations.NullMarked;
