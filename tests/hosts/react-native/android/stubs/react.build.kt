package com.facebook.react.common.build

object ReactBuildConfig {
  const val DEBUG = false
}
