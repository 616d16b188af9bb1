/** What the commands share: their common options, output, exit codes and errors. */
@NullMarked
package io.kafkadedup.agent.commands.support;

import org.jspecify.annotations.NullMarked;
