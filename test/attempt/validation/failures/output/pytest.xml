<?xml version="1.0" encoding="utf-8"?><testsuites><testsuite name="pytest" errors="1" failures="2" skipped="0" tests="4" time="0.055" timestamp="2026-12-21T03:25:52.867649" hostname="host"><testcase classname="test_shop" name="test_bank" time="0.001"><failure message="AssertionError: no network&#10;assert 0">def test_bank():
&gt;       assert 0, "no network"
E       AssertionError: no network
E       assert 0

test_shop.py:3: AssertionError</failure></testcase><testcase classname="test_shop" name="test_fee[a - b]" time="0.001"><failure message="AssertionError: assert 'a - b' == 'c'&#10;  - c&#10;  + a - b">n = 'a - b'

    @pytest.mark.parametrize("n", ["a - b", "c"])
    def test_fee(n):
&gt;       assert n == "c"
E       AssertionError: assert 'a - b' == 'c'
E         - c
E         + a - b

test_shop.py:6: AssertionError</failure></testcase><testcase classname="test_shop" name="test_fee[c]" time="0.001" /><testcase classname="test_shop" name="test_setup" time="0.000"><error message="failed on setup with &quot;file /shop/test_shop.py, line 7&#10;  def test_setup(gone):&#10;E       fixture 'gone' not found&#10;&gt;       available fixtures: cache, capfd, capfdbinary, caplog, capsys, capsysbinary, doctest_namespace, monkeypatch, pytestconfig, record_property, record_testsuite_property, record_xml_attribute, recwarn, tmp_path, tmp_path_factory, tmpdir, tmpdir_factory&#10;&gt;       use 'pytest --fixtures [testpath]' for help on them.&#10;&#10;/shop/test_shop.py:7&quot;">file /shop/test_shop.py, line 7
  def test_setup(gone):
E       fixture 'gone' not found
&gt;       available fixtures: cache, capfd, capfdbinary, caplog, capsys, capsysbinary, doctest_namespace, monkeypatch, pytestconfig, record_property, record_testsuite_property, record_xml_attribute, recwarn, tmp_path, tmp_path_factory, tmpdir, tmpdir_factory
&gt;       use 'pytest --fixtures [testpath]' for help on them.

/shop/test_shop.py:7</error></testcase></testsuite></testsuites>