package io.kafkadedup.it.support;

import java.util.Map;

/** A span as it was exported. Ids are in hexadecimal, and that of no parent is empty. */
public record OtlpSpan(
    String scope, String name, String traceId, String parentId, Map<String, String> attributes) {}
