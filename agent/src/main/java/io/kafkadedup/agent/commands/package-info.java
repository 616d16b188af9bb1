/** The operator's commands, which {@code java -jar} runs and {@code -javaagent} never loads. */
@NullMarked
package io.kafkadedup.agent.commands;

import org.jspecify.annotations.NullMarked;
