// Included before every file. It declares all that React Native's networking wants of React, of libdispatch and of the
// parts of Apple's Foundation that GNUstep lacks. The headers that those would come from are empty files.
#pragma once
#include <cassert>
#include <memory>
#include <string>

#include "foundation.h"
#include "session.h"
#include "react.h"
#include "../bridge/wire.h"
