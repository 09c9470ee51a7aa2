package com.facebook.react.turbomodule.core.interfaces

class BindingsInstallerHolder

interface TurboModuleWithJSIBindings {
  fun getBindingsInstaller(): BindingsInstallerHolder
}
