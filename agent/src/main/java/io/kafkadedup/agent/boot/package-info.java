/** Loads the jars nested in the agent's. The application can see this package, but it is no API. */
@NullMarked
package io.kafkadedup.agent.boot;

import org.jspecify.annotations.NullMarked;
