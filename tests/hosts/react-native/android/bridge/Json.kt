// Between JSON and the values that React Native's modules take and give.
package bridge

import com.facebook.react.bridge.JavaOnlyArray
import com.facebook.react.bridge.JavaOnlyMap
import com.facebook.react.bridge.ReadableArray
import com.facebook.react.bridge.ReadableMap
import com.google.gson.JsonArray
import com.google.gson.JsonElement
import com.google.gson.JsonNull
import com.google.gson.JsonObject
import com.google.gson.JsonPrimitive

fun fromJson(json: JsonElement): Any? =
    when {
      json is JsonArray -> JavaOnlyArray.from(json.map(::fromJson))
      json is JsonObject -> {
        val keysAndValues = json.entrySet().flatMap { listOf(it.key, fromJson(it.value)) }
        JavaOnlyMap.of(*keysAndValues.toTypedArray())
      }
      json !is JsonPrimitive -> null
      json.isBoolean -> json.asBoolean
      json.isNumber -> json.asDouble
      else -> json.asString
    }

fun toJson(value: Any?): JsonElement =
    when (value) {
      null -> JsonNull.INSTANCE
      is Boolean -> JsonPrimitive(value)
      is Number -> JsonPrimitive(value)
      is String -> JsonPrimitive(value)
      is ReadableArray -> toJson(value.toArrayList())
      is ReadableMap -> toJson(value.toHashMap())
      is Collection<*> -> JsonArray().apply { value.forEach { add(toJson(it)) } }
      is Map<*, *> -> JsonObject().apply { value.forEach { add(it.key as String, toJson(it.value)) } }
      else -> error("A ${value.javaClass} cannot go to JavaScript")
    }
