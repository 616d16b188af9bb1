/** The commands {@code lookup} and {@code forget}, which work on the ids in Redis or a journal. */
@NullMarked
package io.kafkadedup.agent.commands.admin;

import org.jspecify.annotations.NullMarked;
