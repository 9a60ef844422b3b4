<?xml version="1.0" encoding="UTF-8" ?>
<testsuites name="vitest tests" tests="5" failures="3" errors="0" time="0.043810138">
    <testsuite name="v/broken.test.js" timestamp="2026-12-21T03:25:50.806Z" hostname="host" tests="1" failures="1" errors="0" skipped="0" time="0">
        <testcase classname="v/broken.test.js" name="v/broken.test.js" time="0">
            <failure message="Cannot find module &apos;./gone.js&apos; imported from /shop/v/broken.test.js" type="Error">
Error: Cannot find module &apos;./gone.js&apos; imported from /shop/v/broken.test.js
 ❯ v/broken.test.js:1:1

⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯
Serialized Error: { code: &apos;ERR_MODULE_NOT_FOUND&apos; }
            </failure>
        </testcase>
    </testsuite>
    <testsuite name="v/late.test.js" timestamp="2026-12-21T03:25:50.821Z" hostname="host" tests="1" failures="0" errors="0" skipped="0" time="0.02852651">
        <testcase classname="v/late.test.js" name="late" time="0.026656648">
        </testcase>
    </testsuite>
    <testsuite name="v/shop.test.js" timestamp="2026-12-21T03:25:50.822Z" hostname="host" tests="3" failures="2" errors="0" skipped="0" time="0.015283628">
        <testcase classname="v/shop.test.js" name="shop &gt; reaches the bank" time="0.010811124">
            <system-out>
dialling

            </system-out>
            <failure message="no network" type="Error">
Error: no network
 ❯ v/shop.test.js:1:81
            </failure>
        </testcase>
        <testcase classname="v/shop.test.js" name="shop &gt; opens" time="0.000324565">
        </testcase>
        <testcase classname="v/shop.test.js" name="charges one coin" time="0.001485225">
            <failure message="two" type="Error">
Error: two
 ❯ v/shop.test.js:1:165
            </failure>
        </testcase>
    </testsuite>
</testsuites>
