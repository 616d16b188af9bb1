/** Gathers the agent's settings from their sources, and checks them. */
@NullMarked
package io.kafkadedup.agent.settings;

import org.jspecify.annotations.NullMarked;
