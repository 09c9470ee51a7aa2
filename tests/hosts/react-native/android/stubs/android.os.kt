package android.os

class Bundle {
  val strings = LinkedHashMap<String, String?>()

  fun getString(key: String): String? = strings[key]

  fun containsKey(key: String) = key in strings

  fun putString(key: String, value: String?) {
    strings[key] = value
  }
}
