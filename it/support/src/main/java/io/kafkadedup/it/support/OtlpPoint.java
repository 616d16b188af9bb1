package io.kafkadedup.it.support;

import java.util.Map;

/** A point of a metric as it was exported. The value of a histogram is its count. */
public record OtlpPoint(
    Map<String, String> resource, String metric, Map<String, String> attributes, long value) {}
